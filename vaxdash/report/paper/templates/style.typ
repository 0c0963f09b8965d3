// The briefing's data, and the measures, colours and kinds of text that every part shares.
#let briefing = json(bytes(sys.inputs.briefing))
// A trial is only measured, never shown.
#let is-trial = "trial" in sys.inputs

#let (ink, muted, accent, navy) = ("ink", "muted", "accent", "navy").map(name => rgb(briefing.colours.at(name)))
#let hairline = 0.6pt + rgb(briefing.colours.grid)
#let tint = rgb("#e8f1f7")

#let margin = (x: 44pt, top: 56pt, bottom: 54pt)
#let text-width = 210mm - 2 * margin.x
#let text-height = 297mm - margin.top - margin.bottom
#let gutter = 20pt

#let small(body) = text(7.6pt, muted, body)
#let finding(body) = text(9.8pt, navy, weight: 600, body)
#let panel(fill, edge: none, inset: (x: 9pt, y: 7pt), body) = block(
  width: 100%,
  fill: fill,
  stroke: (left: if edge != none { 2.5pt + edge }),
  inset: inset,
  body,
)

// Records how far down its page the content has come.
#let reached = [#metadata(none)<reached>]
