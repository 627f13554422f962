#let report = json(bytes(sys.inputs.document))
#let (year, month, day, hour, minute, second) = json(bytes(sys.inputs.created))

#let (ink, soft, hairline, wash) = ("#1c2430", "#566070", "#d5dae1", "#f4f6f8").map(rgb)
#let good = (tone: rgb("#1b6240"), tint: rgb("#edf6f0"), mark: "✓")
#let bad = (tone: rgb("#9c1f1f"), tint: rgb("#fbefee"), mark: "✕")
#let looks = (
  pass: good,
  conforms: good,
  fail: bad,
  does_not_conform: bad,
  inconclusive: (tone: rgb("#7a5200"), tint: rgb("#fcf5e3"), mark: "?"),
  advisory: (tone: rgb("#1d4f91"), mark: "!"),
  not_exercised: (tone: soft, mark: "○"),
  not_tested: (tone: soft, mark: "–"),
  not_applicable: (tone: soft, mark: "–"),
)
#let mono = text.with(font: "DejaVu Sans Mono", size: 0.78em)

#set document(
  title: report.title + ": " + report.verdict.text + report.limits,
  author: "dasec",
  date: datetime(year: year, month: month, day: day, hour: hour, minute: minute, second: second),
)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: "en", region: "gb", ligatures: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set page(paper: "a4", margin: (x: 20mm, top: 20mm, bottom: 25mm), footer: context {
  set text(size: 8.5pt, fill: soft)
  [#report.notice #h(1fr) Page #counter(page).display("1 of 1", both: true) \ ]
  [SHA-256 of report.json: #mono(report.sha256)]
})
#show heading.where(level: 1): it => block(
  width: 100%, above: 2em, below: 0.8em, inset: (bottom: 5pt), stroke: (bottom: 0.8pt + ink), sticky: true,
  text(size: 14pt, it.body),
)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 2): set block(above: 1.6em, below: 0.8em)

// Lets a long id wrap, if possible after a hyphen or slash, without adding a character that would be copied with it.
#let wrapping(string) = {
  show regex("[^ \n]{21,}"): it => it.text.matches(regex("[^-/]{1,12}[-/]?|[-/]")).map(m => m.text).join(h(0.001pt))
  string
}

#let marked(span) = text(fill: looks.at(span.style).tone, weight: "bold")[#mono(size: 0.92em, looks.at(span.style).mark)~#span.text]

#let anchors = report.body.map(part => part.at("anchor", default: ""))

#let spans(parts) = for (i, span) in parts.enumerate() {
  if i > 0 and "note" in (parts.at(i - 1).style, span.style) { linebreak() }
  let body = if span.style == "plain" {
    wrapping(span.text)
  } else if span.style == "code" {
    if span.text.len() <= 24 { box(mono(span.text)) } else { mono(wrapping(span.text)) }
  } else if span.style == "strong" {
    strong(wrapping(span.text))
  } else if span.style == "note" {
    text(size: 0.92em, fill: soft, wrapping(span.text))
  } else {
    marked(span)
  }
  if span.link != "" and span.link in anchors { link(label(span.link), body) } else { body }
}

#let facts(part) = table(
  columns: (34mm, 1fr),
  inset: (left: 0pt, right: 6pt, y: 4.5pt),
  stroke: (_, _) => (top: 0.4pt + hairline),
  ..part.rows.map(((name, value)) => (strong(spans(name)), spans(value))).flatten().map(table.cell.with(breakable: false)),
)

#let rows(part) = {
  set text(size: 9pt)
  table(
    columns: part.columns.map(column => column.width * 1fr),
    align: part.columns.map(column => if column.numeric { right } else { left }),
    inset: (x, _) => (left: 0pt, right: if x + 1 < part.columns.len() { 7pt } else { 0pt }, y: 4pt),
    stroke: (_, y) => (bottom: 0.4pt + if y == 0 { soft } else { hairline }),
    table.header(..part.columns.map(column => text(fill: soft, weight: "bold", column.title))),
    ..part.rows.join(default: ()).map(cell => table.cell(breakable: false, spans(cell))),
  )
}

#block(below: 10pt, text(size: 22pt, weight: "bold", report.title))
#text(size: 9.5pt, fill: soft, report.standard)

#let look = looks.at(report.verdict.style)
#block(width: 100%, above: 1.6em, below: 0.9em, inset: 12pt, fill: look.tint, stroke: (left: 4pt + look.tone))[
  #block(below: 10pt, {
    text(size: 20pt, marked(report.verdict))
    text(size: 14pt, fill: look.tone, weight: "bold", wrapping(report.limits))
  })
  #for line in report.why { block(spacing: 7pt, text(size: 12pt, spans(line))) }
  #for line in report.caveats { block(spacing: 7pt, spans(line)) }
]
#text(size: 9.5pt, fill: soft)[#report.made #report.notice]

#let parts = report.summary + report.body
#for (i, part) in parts.enumerate() {
  if part.kind == "heading" [
    #heading(level: part.level, spans(part.text))#if part.anchor != "" { label(part.anchor) }
  ] else if part.kind == "paragraph" {
    let next = parts.at(i + 1, default: part)
    let introduces = parts.at(i - 1).kind == "heading" or next.kind in ("listing", "table", "figure")
    block(sticky: introduces, par(spans(part.text)))
  } else if part.kind == "facts" {
    facts(part)
  } else if part.kind == "table" {
    rows(part)
  } else if part.kind == "listing" {
    block(sticky: true, below: 0.4em, text(size: 9pt, fill: soft, part.title))
    block(width: 100%, inset: 6pt, fill: wash, mono(size: 7.5pt, wrapping(part.lines)))
  } else if part.kind == "figure" {
    block(breakable: false, above: 1.2em, below: 1.2em)[
      #align(center, image(bytes(part.svg), format: "svg", width: part.share * 100%, alt: part.caption))
      #text(size: 9pt, fill: soft, wrapping(part.caption))
    ]
  }
}

#block(breakable: false, above: 2.5em)[
  = Sign-off
  #report.notice A signature records that the report with the hash at the foot of this page was reviewed.

  #let blank(name) = block(width: 100%, above: 0pt, inset: (top: 3pt), stroke: (top: 0.5pt + soft), text(size: 9pt, name))
  #grid(
    columns: (1fr, 1fr), column-gutter: 12mm, inset: (top: 13mm),
    ..("Name", "Organisation and role", "Place and date", "Signature").map(blank),
  )
]
