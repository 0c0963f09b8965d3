// The first page: the whole message, for a reader with two minutes.
#import "blocks.typ": blocks, sketched
#import "style.typ": *

// The first of these sizes at which the text is no taller than this, or else the last.
#let sized(body, sizes, tallest, width: text-width) = {
  let fits(size) = measure(text(size, body), width: width).height <= tallest
  let size = sizes.find(fits)
  text(if size == none { sizes.last() } else { size }, body)
}

#let headlines(figures) = {
  let width = (text-width + 14pt) / figures.len() - 14pt
  let value(each) = text(accent, weight: 700, each.value)
  let widest = calc.max(1pt, ..figures.map(each => measure(text(20pt, value(each))).width))
  grid(
    columns: (width,) * figures.len(),
    column-gutter: 14pt,
    ..figures.map(each => stack(
      spacing: 6pt,
      text(8.2pt, weight: 600, each.label),
      text(20pt * calc.min(1, (width - 1pt) / widest), value(each)),
      par(leading: 0.42em, small(each.detail)),
    )),
  )
}

#let message() = {
  set block(spacing: 11pt)
  let question = text(navy, weight: 700, briefing.question)
  let on-one-line = measure(text(17pt, question)).width <= text-width
  heading(level: 1, sized(question, if on-one-line { (17pt,) } else { (15pt, 12pt) }, 36pt))
  panel(tint, edge: accent, inset: (x: 11pt, y: 10pt), {
    par(sized(text(navy, briefing.answer), (12.5pt, 11.5pt, 10.5pt), 62pt, width: text-width - 22pt))
  })
  if briefing.figures.len() > 0 { block(above: 13pt, headlines(briefing.figures)) }
  block(above: 9pt, par(leading: 0.42em, small(briefing.basis)))
  if briefing.warnings != () {
    block(above: 9pt, panel(rgb("#fdf4e0"), edge: rgb("#b87700"), {
      set text(8pt)
      set par(leading: 0.48em, spacing: 0.8em)
      briefing.warnings.map(par).join()
    }))
  }
}

// Charts shrink or grow to make it one page. The sections follow straight on if it is still long, or is short.
#let front-page(usual) = context {
  let page-of(given, spacing) = message() + blocks(given, spacing)
  let height-of(given, spacing) = measure(page-of(sketched(given), spacing), width: text-width).height
  let fits(given, spacing) = height-of(given, spacing) <= text-height - 1pt
  let fullest = briefing.if_room.map(extra => briefing.front + (extra,)).find(given => fits(given, 0.85))
  let given = if fullest == none { briefing.front } else { fullest }
  let spacing = if fits(given, 0.6) { (1.25, 1.1, 1.0, 0.85, 0.72, 0.6).find(spacing => fits(given, spacing)) }
  if spacing != none and height-of(given, spacing) > 0.7 * text-height {
    page-of(given, spacing)
    pagebreak(weak: true)
  } else {
    page-of(given, usual)
  }
}
