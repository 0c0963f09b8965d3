// Each kind of block in report/content.py. `spacing` stretches or squeezes its charts and gaps.
#import "chart.typ": charts, outlined
#import "style.typ": *

#let most-unbroken-rows = 10

#let point(given, spacing) = {
  set text(size: 0.87em) if given.small
  set par(spacing: 0.55em + 3pt * spacing)
  grid(
    columns: (80pt, 1fr),
    column-gutter: 4pt,
    text(accent, weight: 600, given.lead),
    given.texts.map(each => par(each + reached)).join(),
  )
}

#let code(given) = block(breakable: false, {
  par(given.introduction)
  let lines = text(7.2pt, font: ("DejaVu Sans Mono", ..briefing.families), given.lines.join("\n"))
  block(above: 6pt, panel(rgb("#f5f7f9"), if given.url == none { lines } else { link(given.url, text(accent, lines)) }))
  reached
})

// A cell's further lines, such as an interval, are smaller.
#let cell(given) = {
  let (first, ..rest) = given.split("\n")
  text(8pt, first)
  for line in rest { linebreak() + text(7pt, muted, line) }
}

// Figures are never broken if that can be helped. Headers wrap first, and then columns of text.
#let column-widths(given, header) = {
  let widest(bodies) = calc.max(0pt, ..bodies.map(body => measure(body).width)) + 8.1pt
  let wanted = given.header.enumerate().map(((column, title)) => {
    calc.max(widest(title.split(" ").map(header)), widest(given.rows.map(row => cell(row.at(column)))))
  })
  let least = wanted.enumerate().map(((column, width)) => {
    calc.min(width, if column < given.text_columns { 90pt } else { 140pt })
  })
  if least.sum() < text-width and text-width < wanted.sum() {
    let share = (text-width - least.sum()) / (wanted.sum() - least.sum())
    wanted = least.zip(wanted).map(((narrow, wide)) => narrow + share * (wide - narrow))
  } else if least.sum() >= text-width {
    wanted = least
  }
  wanted.map(width => width.pt() * 1fr)
}

#let text-table(given, spacing) = context block(breakable: given.rows.len() > most-unbroken-rows, {
  let header(title) = text(7.4pt, muted, weight: 600, title)
  set par(leading: 0.42em)
  block(sticky: true, below: 4pt, par(small(given.caption)))
  table(
    columns: column-widths(given, header),
    inset: (x: 4pt, y: 4.2pt * spacing),
    align: (column, row) => (if column < given.text_columns { left } else { right }) + if row == 0 { bottom } else { top },
    stroke: (_, row) => (bottom: if row == 0 { 0.6pt + muted } else { hairline }),
    fill: (_, row) => if row - 1 == given.marked { tint },
    table.header(..given.header.map(header)),
    ..given.rows.flatten().map(each => table.cell(breakable: false, cell(each) + reached)),
  )
})

#let sketched(given) = given.map(each => if each.kind == "charts" { each + (charts: each.charts.map(outlined)) } else { each })

#let blocks(given, spacing) = for each in if is-trial { sketched(given) } else { given } {
  let gap = if each.kind in ("charts", "table") { 15pt } else { 9pt } * spacing
  let gap = calc.max(gap, 8pt)
  if each.kind == "finding" {
    block(sticky: true, above: 14pt * spacing, below: 0pt, par(finding(each.text)))
    v(6pt, weak: true)
  } else {
    block(width: 100%, spacing: gap, {
      if each.kind == "paragraph" { par(each.text + reached) }
      else if each.kind == "point" { point(each, spacing) }
      else if each.kind == "code" { code(each) }
      else if each.kind == "table" { text-table(each, spacing) }
      else if each.kind == "charts" { charts(each.charts, spacing) }
      else { panic("No block is of the kind " + each.kind) }
    })
  }
}
