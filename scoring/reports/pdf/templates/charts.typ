// Charts from Typst's own shapes. Lengths and positions arrive as fractions of the plot.
#import "style.typ": *

#let swatch(width, height, colour) = rect(width: width, height: height, fill: rgb(colour), stroke: 0.3pt + muted)

#let bars(it) = {
  let room = calc.max(..it.rows.map(row => row.bars.map(bar => bar.text.len())).flatten()) * 0.56em + 6pt
  let x(rank) = 100% * (rank - 0.4) / (it.ticks.last() + 0.2)
  let ranks((rank, low, high)) = block(width: 100%, height: 6pt, {
    place(dx: x(low), rect(width: x(high) - x(low), height: 6pt, fill: light))
    place(dx: x(rank) - 3pt, circle(radius: 3pt, fill: accent))
  })
  if it.legend != () { block(it.legend.map(((name, colour)) => box(swatch(6pt, 6pt, colour)) + " " + name).join(h(10pt))) }
  grid(
    columns: (25em, 3fr, if it.ticks == () { 0pt } else { 2fr }),
    column-gutter: 6pt,
    row-gutter: 5pt,
    align: horizon,
    ..if it.ticks != () {
      ([], [], block(width: 100%, height: 19pt, {
        align(center + top, "Likely rank")
        for tick in it.ticks { put(x(tick), -8pt, center + horizon, move(dy: 18pt, str(tick))) }
      }))
    },
    ..for row in it.rows {
      (inline(row.label), stack(spacing: 1pt, ..row.bars.map(bar => stack(
        dir: ltr, ..bar.parts.map(((length, colour)) => swatch((100% - room) * length, 8pt, colour)), 3pt, bar.text,
      ))), if row.ranks != none { ranks(row.ranks) })
    },
  )
}

// Upright bars.
#let columns(it) = layout(room => {
  let (left-edge, width, height) = (34pt, room.width - 66pt, 125pt)
  let step = width / it.heights.len()
  let y(fraction) = 6pt + height * (1 - fraction)
  let across(fraction, stroke) = place(line(start: (left-edge, y(fraction)), length: width, stroke: stroke))
  let slanted = it.labels.any(label => measure(label).width > step - 2pt) and "" not in it.labels
  block(width: 100%, height: height + if slanted { 50pt } else { 22pt }, {
    for (tick, label) in it.ticks.enumerate() {
      across(tick / 5, 0.5pt + rule)
      put(left-edge - 4pt, y(tick / 5), right + horizon, label)
    }
    let middle(bar) = left-edge + step * (bar + 0.5)
    for (bar, size) in it.heights.enumerate() {
      place(dx: middle(bar) - step * 0.4, dy: y(size), rect(width: step * 0.8, height: height * size, fill: light))
      let label = inline(it.labels.at(bar))
      if slanted {
        place(dx: middle(bar), dy: y(0) + 6pt, rotate(-45deg, origin: top + left, put(0pt, 0pt, right + horizon, label)))
      } else { put(middle(bar), y(0) + 5pt, center + top, label) }
    }
  })
})

#let matrix(it) = {
  let size = it.bands.len()
  grid(
    columns: (14pt, 26pt, ..(1fr,) * size),
    rows: (..(24pt,) * size, 13pt, 11pt),
    gutter: 1.5pt,
    align: center + horizon,
    grid.cell(rowspan: size, rotate(-90deg, reflow: true, text(weight: "semibold", inline(it.up)))),
    ..for row in range(size).rev() {
      (it.bands.at(row), ..range(size).map(column => {
        let (level, count) = it.cells.at(row).at(column)
        let colour = if level == 4 { white } else { black }
        grid.cell(fill: risk.at(level), inset: 2pt, text(fill: colour, size: 11pt, weight: "semibold", count))
      }))
    },
    [], [], ..it.bands,
    [], [], grid.cell(colspan: size, text(weight: "semibold", inline(it.across))),
  )
}
