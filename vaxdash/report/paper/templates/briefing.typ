// A briefing. All of its words arrive as JSON, so none is ever read as markup.
#import "announcement-page.typ": announcement-page
#import "blocks.typ": blocks
#import "front.typ": front-page
#import "style.typ": *

#let spacing = float(sys.inputs.spacing)

#set document(title: briefing.question, description: briefing.answer, author: briefing.maker)
#set text(9pt * (1 + 0.25 * (spacing - 1)), ink, font: briefing.families, lang: "en", ligatures: false, hyphenate: false, overhang: false)
#set text(cjk-latin-spacing: none)
#set par(leading: 0.58em)
#show figure: set block(breakable: true, spacing: 0pt)
#show heading.where(level: 1): set par(leading: 0.45em)
#show heading.where(level: 2): set text(13pt, navy, weight: 700)
#show heading.where(level: 2): set block(
  width: 100%,
  above: 22pt * spacing,
  inset: (bottom: 6pt),
  stroke: (bottom: 0.9pt + accent),
)

// Every page names its subject and scenario, so that it still makes sense pasted into a slide.
#set page(
  paper: "a4",
  margin: margin,
  header-ascent: 12pt,
  header: block(stroke: (bottom: hairline), inset: (bottom: 6pt), grid(
    columns: (1fr, auto),
    column-gutter: gutter,
    text(7.6pt, accent, weight: 600, briefing.head),
    small(briefing.day),
  )),
  footer-descent: 9pt,
  footer: block(stroke: (top: hairline), inset: (top: 6pt), {
    set text(6.8pt, muted)
    set par(leading: 0.4em)
    grid(
      columns: (1fr, auto),
      column-gutter: gutter,
      briefing.foot,
      context [Page #here().page() of #counter(page).final().first()],
    )
  }),
)

#front-page(spacing)

#for section in briefing.sections {
  heading(level: 2, section.title)
  v(11pt * spacing, weak: true)
  blocks(section.blocks, spacing)
}

// The share of each page that is used, by which _typeset.py chooses the spacing.
#context {
  let used = (0,) * counter(page).final().first()
  for mark in query(<reached>) {
    let (page, y, ..) = mark.location().position()
    used.at(page - 1) = calc.max(used.at(page - 1), (y - margin.top) / text-height)
  }
  [#metadata(used)<fullness>]
}

#if briefing.announcement != none and not is-trial { announcement-page(briefing.announcement, 2) }
