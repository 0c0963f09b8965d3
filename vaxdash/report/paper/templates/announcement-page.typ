// An announcement on one page. All of its words arrive as JSON, so none is ever read as markup.
#import "style.typ": *

#let announcement-body(said, size, level) = {
  set text(size, ink, lang: said.language.split("_").first())
  set par(leading: 0.6em, spacing: 0.8em)
  show heading: it => block(above: 1.3em, below: 0.7em, text(
    size * if it.level == level { 2 } else { 1.15 },
    navy,
    weight: 700,
    it.body,
  ))
  block(width: 100%, stroke: (bottom: 0.9pt + accent), inset: (bottom: 0.6em), grid(
    columns: (1fr, auto),
    column-gutter: gutter,
    text(accent, weight: 600, said.subject),
    text(muted, said.day),
  ))
  heading(level: level, said.title)
  par(said.introduction)
  if said.lines.len() > 0 {
    panel(tint, edge: accent, inset: 1em, enum(
      spacing: 1em,
      ..said.lines.map(line => [#text(navy, weight: 700, line.who) \ #line.detail]),
    ))
  }
  par(text(0.88em, muted, said.footnotes.join(" ")))
  for passage in said.passages {
    heading(level: level + 1, passage.heading)
    if passage.paragraphs.len() > 1 { list(spacing: 0.7em, ..passage.paragraphs) } else { passage.paragraphs.first() }
  }
  block(above: 1.5em, text(0.88em, muted, said.credit))
}

// In the largest type that fits. A list of very many lines runs on to another page.
#let announcement-page(said, level) = page(paper: "a4", margin: margin, header: none, footer: none, context {
  let fits(size) = measure(announcement-body(said, size, level), width: text-width).height < text-height - 12pt
  let size = (11.5pt, 10.5pt, 9.5pt, 8.5pt).find(fits)
  announcement-body(said, if size == none { 8pt } else { size }, level)
})
