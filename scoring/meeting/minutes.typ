// Draws what pdf.py describes.
#let minutes = json(bytes(sys.inputs.minutes))
#let accent = rgb(minutes.colours.accent)
#let muted = rgb(minutes.colours.muted)

// `typeset` puts a right-to-left mark before a text that reads from the right.
#let words(string) = if string.starts-with("\u{200f}") {
  block(width: 100%, { set text(dir: rtl); align(right, string) })
} else { string }

#set document(title: "Minutes: " + minutes.title)
#set text(font: minutes.fonts, size: 9.5pt, lang: "en", region: "gb", ligatures: false, hyphenate: false)
#set page(paper: "a4", margin: (x: 48pt, top: 46pt, bottom: 56pt), footer: context {
  set text(size: 7.5pt, fill: muted)
  [Minutes of the meeting, #minutes.when #h(1fr) Page #here().page() of #counter(page).final().first()]
})
#show heading: set text(size: 11.5pt, fill: accent, weight: "semibold")
#show heading: set block(above: 17pt, below: 8pt)

#block(text(size: 11pt, fill: muted, words(minutes.plant)))
#block(text(size: 18pt, weight: "semibold", fill: accent, words(minutes.title)))
#block(width: 100%, inset: (bottom: 9pt), stroke: (bottom: 1.2pt + accent))[Minutes of the meeting, #minutes.when]
#for paragraph in minutes.paragraphs { block(words(paragraph)) }

#for it in minutes.tables {
  heading(it.title)
  set text(size: 8.5pt)
  if it.note != "" { block(sticky: true, text(fill: muted, it.note)) }
  table(
    columns: it.widths.map(width => width * 1fr),
    inset: 0.45em,
    stroke: (bottom: 0.5pt + rgb(minutes.colours.rule), rest: none),
    table.header(..it.header.map(title => text(weight: "semibold", title))),
    ..it.cells.map(words),
  )
}
