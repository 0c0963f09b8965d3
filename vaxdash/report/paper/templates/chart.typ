// A chart: its axes' labels are measured, and the plot takes the room that is left. See charts/drawing.py.
#import "marks.typ": *

#let tick(body) = text(7pt, muted, body)
#let name(body) = text(label-size, body)
#let largest(lengths) = calc.max(0pt, ..lengths)

// How far the labels would stick out to the left and right of the plot, which gives way to them.
#let overhangs(chart, room) = {
  let labels = chart.bands.map(band => band.labels).join().map(label => {
    if label.room == none { label } else { label.otherwise }
  })
  let spans = labels.filter(label => label != none).map(label => {
    let width = measure(label-body(label)).width
    let start = label.shift.at(0) * 1pt - label.anchor.at(0) * width
    (label.x, start, start + width)
  })
  if chart.across.ticks != () {
    let last = chart.across.ticks.last()
    spans.push((last.at, 0pt, calc.min(measure(tick(last.text)).width / 2, 16pt)))
  }
  let (before, after) = (0pt, 0pt)
  for _ in range(4) {
    let width = room - before - after
    before = calc.min(largest(spans.map(((x, start, end)) => -start - x * width)), room / 3)
    after = calc.min(largest(spans.map(((x, start, end)) => end - (1 - x) * width)), room / 3)
  }
  (before, after)
}

// The room that labels need above and below a band.
#let clearances(band, height) = {
  let spans = band.labels.map(label => if label.room == none { label } else { label.otherwise })
  let spans = spans.filter(label => label != none).map(label => {
    let tall = measure(label-body(label)).height
    let start = label.y * height + label.shift.at(1) * 1pt - label.anchor.at(1) * tall
    (-start, start + tall - height)
  })
  (top: largest(spans.map(array.first)), bottom: largest(spans.map(array.last)))
}

// Labels that would touch are wrapped if their words allow, or else turned upright and thinned.
#let ticks-across(axis, width) = if axis.ticks != () {
  let room = calc.min(width, ..axis.ticks.windows(2).map(((one, next)) => (next.at - one.at) * width)) - 2pt
  let words = axis.ticks.map(each => each.text.split(" ")).join()
  let upright = largest(words.map(word => measure(tick(word)).width)) > room
  let longest = calc.min(largest(axis.ticks.map(each => measure(tick(each.text)).width)) + 0.1pt, 110pt)
  let shown = if upright { axis.ticks.chunks(calc.ceil(8pt / (room + 2.01pt))).map(array.first) } else { axis.ticks }
  let bodies = shown.map(each => if upright {
    let towards-plot = if axis.on_top { left } else { right }
    rotate(-90deg, reflow: true, box(width: longest, align(towards-plot, tick(each.text))))
  } else {
    box(width: room, align(center, tick(each.text)))
  })
  box(width: width, height: largest(bodies.map(body => measure(body).height)), {
    for (each, body) in shown.zip(bodies) {
      place(left + if axis.on_top { bottom } else { top }, dx: each.at * width - measure(body).width / 2, body)
    }
  })
}

#let axis-across(axis, width) = {
  let title = if axis.title != "" { box(width: width, align(center, tick(axis.title))) }
  let parts = (ticks-across(axis, width), title).filter(part => part != none)
  if parts != () { pad(y: 3.5pt, stack(dir: if axis.on_top { btt } else { ttb }, spacing: 4.5pt, ..parts)) }
}

#let band-plot(band, width, height) = box(width: width, height: height, {
  place(box(width: width, height: height, clip: true, outset: 0.3pt, band.paths.map(path-mark).join()))
  for dot in band.dots { dot-mark(dot, dot.x * width, dot.y * height) }
  for label in band.labels { label-mark(label, width, height) }
})

#let plot(chart, width, spacing) = context {
  set par(leading: 0.42em)
  let has-rows = chart.row_height != none
  let side-text = if has-rows { name } else { tick }
  let side-ticks = chart.bands.map(band => band.ticks).join()
  let side = calc.min(largest(side-ticks.map(each => measure(side-text(each.text)).width)) + 0.1pt, 0.38 * width)
  // Heatmaps above one another then mostly share their columns.
  if has-rows and chart.is_heatmap { side = calc.max(side, 0.18 * width) }
  let side-label(each) = box(width: side, align(right, side-text(each.text)))
  let title-room = if chart.up.title == "" { 0pt } else { 13pt }
  let left-room = title-room + side + if side-ticks == () { 0pt } else { 5pt }
  let (before, after) = overhangs(chart, width - left-room)
  if not has-rows { before = calc.max(before - left-room, 0pt) }
  let plot-width = width - left-room - before - after

  let heights = chart.bands.map(band => if has-rows {
    let tallest = largest(band.ticks.map(each => measure(side-label(each)).height))
    band.rows * calc.max(chart.row_height * spacing * 1pt, tallest + 4pt)
  } else {
    calc.min(chart.height * 1pt, 0.6 * width) * spacing
  })
  if chart.aspect != none {
    heights = (calc.min(plot-width * chart.aspect, 0.8 * width * spacing, 250pt),)
    plot-width = heights.first() / chart.aspect
  }
  let over = calc.max(clearances(chart.bands.first(), heights.first()).top, 3pt)
  let under = clearances(chart.bands.last(), heights.last()).bottom

  let rows = chart.bands.zip(heights).enumerate().map(((index, (band, height))) => block(breakable: false, {
    if chart.up.title != "" and index == 0 {
      let title = box(width: calc.max(height, calc.min(heights.sum(), 120pt)) + 24pt, align(center, tick(chart.up.title)))
      place(dy: -12pt, rotate(-90deg, reflow: true, title))
    }
    for each in band.ticks {
      let body = side-label(each)
      place(dx: title-room, dy: each.at * height - measure(body).height / 2, body)
    }
    pad(left: left-room + before, band-plot(band, plot-width, height))
    reached
  }))
  let axis = pad(left: left-room + before, axis-across(chart.across, plot-width))
  figure(alt: chart.description, align(left, {
    set block(spacing: 0pt)
    if chart.legend != () {
      block(sticky: true, below: 6pt, par(leading: 4pt, chart.legend.map(key-mark).join(h(9pt, weak: true) + " ")))
    }
    grid(
      columns: width,
      grid.header(if chart.across.on_top { axis + v(over - 3pt) } else { v(over) }),
      ..rows,
      grid.footer(if chart.across.on_top { v(under) } else { v(under) + axis }),
    )
  }))
}

// The same chart without the marks that cannot change its size, and so quick to measure.
#let outlined(chart) = chart + (bands: chart.bands.map(band => band + (
  paths: (),
  dots: (),
  labels: band.labels.filter(label => label.room == none or label.otherwise != none),
)))

#let chart-head(chart) = {
  par(leading: 0.5em, finding(chart.title))
  block(above: 5pt, par(leading: 0.42em, small(chart.caption)))
}

// Plots side by side start level. A lone chart of many rows may run on to the next page.
#let charts(given, spacing) = {
  let width = (text-width + gutter) / given.len() - gutter
  if given.len() == 1 and given.first().may_break {
    block(sticky: true, breakable: false, below: 7pt, chart-head(given.first()))
    plot(given.first(), width, spacing)
  } else {
    block(breakable: false, {
      grid(
        columns: (width,) * given.len(),
        column-gutter: gutter,
        row-gutter: 7pt,
        ..given.map(chart-head),
        ..given.map(chart => plot(chart, width, spacing)),
      )
      reached
    })
  }
}
