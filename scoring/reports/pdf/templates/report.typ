// Draws the blocks that blocks.py describes.
#import "style.typ": *
#import "charts.typ": bars, columns, matrix
#import "network.typ": network, scatter

#let charts = (bars: bars, columns: columns, matrix: matrix, network: network, scatter: scatter)

#set document(title: report.title)
#set text(
  font: report.fonts, size: 9.5pt, fill: ink, lang: "en", region: "gb",
  fallback: false, ligatures: false, hyphenate: false, overhang: false,
)
#set par(leading: 0.6em, spacing: 0.9em)
#set list(spacing: 0.75em, marker: text(fill: accent, "•"))
#show heading: set text(fill: accent, weight: "semibold")
#show heading.where(level: 1): set text(size: 16pt)
#show heading.where(level: 1): set block(above: 26pt, below: 11pt)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 2): set block(above: 17pt, below: 8pt)
#show heading.where(level: 3): set text(size: 9.5pt, fill: ink)
#show heading.where(level: 3): set block(above: 14pt, below: 7pt)

#set page(paper: "a4", margin: (x: 48pt, top: 46pt, bottom: 56pt), footer: context {
  set text(size: 7.5pt, fill: muted)
  report.footer.map(inline).join("  ·  ")
  h(1fr)
  "Page " + str(here().page() + report.first-page - 1)
  // A piece of a long report cannot know how many pages follow it.
  if report.whole { " of " + str(counter(page).final().first()) }
})

#let small(string) = text(size: 8.5pt, fill: muted, words(string))

#let rich-cell(it) = if it.fill != "" {
  let colour = if it.fill == "H" { white } else { black }
  let fill = rgb(report.colours.priority.at(it.fill))
  table.cell(breakable: it.tall, box(fill: fill, radius: 2pt, outset: 0.3em, text(fill: colour, it.lines.first())))
} else {
  let lines = it.lines.enumerate().map(((number, line)) => block(spacing: 0.55em, {
    set text(weight: "semibold") if it.detailed and number == 0
    set text(fill: muted) if it.detailed and number > 0
    words(line)
  }))
  table.cell(breakable: it.tall, lines.join())
}

#let data-table(it) = {
  set text(size: it.size * 1pt)
  set par(leading: 0.5em)
  set table.cell(breakable: false)
  // Arrays, not functions, and bare strings where they will do: Typst remembers every call that it makes.
  let sides = it.numeric.map(numeric => if numeric { right } else { left })
  let body = table(
    columns: it.widths.map(width => width * 1fr),
    align: sides,
    inset: it.indents.map(indent => (left: (indent + 0.45) * 1em, right: 0.45em, y: 0.55em)),
    stroke: (bottom: 0.5pt + rule, rest: none),
    table.header(..it.header.zip(sides).map(((title, side)) => table.cell(
      align: side + bottom, fill: light.lighten(55%), text(weight: "semibold", words(title)),
    ))),
    ..{
      let band = ""
      for row in it.rows {
        if row.band != band {
          band = row.band
          (table.header(level: 2, table.cell(
            colspan: sides.len(), align: left, fill: rule.lighten(45%), text(weight: "semibold", inline(band)),
          )),)
        }
        for cell in row.cells { (if type(cell) == str { cell } else { rich-cell(cell) },) }
      }
    },
  )
  // Starting a short table on a new page is better than splitting it.
  if it.rows.len() > 12 { body } else {
    context block(breakable: measure(body, width: it.widths.sum() * 1em).height > 270pt, body)
  }
}

#let draw(it) = if it.kind == "heading" {
  heading(level: it.level, inline(it.text))
} else if it.kind == "paragraph" {
  block(sticky: it.sticky, if it.strong { text(size: 11pt, weight: "semibold", words(it.text)) } else { words(it.text) })
} else if it.kind == "note" {
  block(sticky: it.sticky, small(it.text))
} else if it.kind == "bullets" {
  list(..it.items.map(inline))
} else if it.kind == "table" {
  data-table(it)
} else if it.kind == "figure" {
  block(breakable: false, width: 100%, above: 18pt, {
    heading(level: 2, outlined: false, inline(it.title))
    block(small(it.reading))
    set text(size: 8pt)
    charts.at(it.chart.kind)(it.chart)
  })
} else {
  panic("no such block: " + it.kind)
}

#let signatures = grid(
  columns: (2fr, 2fr, 1fr),
  column-gutter: 14pt,
  ..("Approved by", "Signature", "Date").map(label => grid.cell(
    stroke: (top: 0.5pt + muted), inset: (top: 4pt), text(size: 8pt, fill: muted, label),
  )),
)

// One page if both halves fit on it. Otherwise a page for each, shrunk if need be.
#let brief(it) = context {
  let room = (width: page.width - 96pt, height: page.height - 102pt)
  let head = {
    block(text(size: 11pt, fill: muted, words(it.plant)))
    block(above: 11pt, text(size: if it.title.clusters().len() > 45 { 16pt } else { 22pt }, weight: "semibold", fill: accent, words(it.title)))
    block(above: 12pt, width: 100%, inset: (bottom: 9pt), stroke: (bottom: 1.2pt + accent), it.basis.map(small).join(parbreak()))
  }
  let (risks, actions) = it.halves.map(half => half.map(draw).join())
  let fits(body, factor, signed) = {
    measure(block(width: room.width / factor, body)).height * factor <= room.height - if signed { 44pt } else { 0pt }
  }
  let sheet(body, signed) = block(width: 100%, height: room.height - 0.01pt, breakable: false, {
    let factor = range(100, 0, step: -3).map(percent => percent / 100).find(factor => fits(body, factor, signed))
    place(scale(factor * 100%, origin: top + left, block(width: room.width / factor, height: room.height / factor, body)))
    if signed { place(bottom, signatures) }
  })
  if fits(head + risks + actions, 0.94, true) { sheet(head + risks + actions, true) } else {
    sheet(head + risks, false)
    sheet(actions, true)
  }
}

#for run in report.runs {
  set page(margin: (x: 30pt, top: 34pt, bottom: 48pt)) if run.landscape
  page(flipped: run.landscape, for it in run.blocks {
    if it.kind == "brief" { brief(it) } else { draw(it) }
  })
}
