// Paths, dots, labels and the legend's keys. See charts/marks.py.
#import "style.typ": *

#let label-size = 7.2pt
#let smallest-label = 4.6pt
#let dashes = (
  solid: none,
  dot: (1, 2),
  dash: (4, 2),
  longdash: (7, 2),
  dashdot: (4, 2, 1, 2),
  longdashdot: (7, 2, 1, 2),
)

#let stroke-of(given) = if given != none {
  let dash = dashes.at(given.dash)
  let lengths = if dash != none { dash.map(length => length * calc.max(given.width, 0.8) * 1pt) }
  (paint: rgb(given.colour), thickness: given.width * 1pt, dash: lengths, join: "round")
}

#let hatch-lines = (
  "/": (((-1, 1), (1, -1)), ((-1, 2), (2, -1)), ((0, 2), (2, 0))),
  "\\": (((-1, 0), (1, 2)), ((-1, -1), (2, 2)), ((0, -1), (2, 1))),
  "-": (((0, 0.5), (1, 0.5)),),
  "|": (((0.5, 0), (0.5, 1)),),
)

#let hatching(hatch) = {
  let size = hatch.size * 1pt
  let shapes = ("x": ("/", "\\"), "+": ("-", "|"), ".": ()).at(hatch.shape, default: (hatch.shape,))
  tiling(size: (size, size), box(width: size, height: size, fill: rgb(hatch.background), clip: true, {
    if hatch.shape == "." {
      place(center + horizon, circle(radius: size * calc.sqrt(hatch.solidity / calc.pi), fill: rgb(hatch.colour)))
    }
    for shape in shapes {
      let stroke = size * hatch.solidity / shapes.len() * 0.8 + rgb(hatch.colour)
      for ends in hatch-lines.at(shape) {
        let (start, end) = ends.map(point => point.map(share => share * size))
        place(line(start: start, end: end, stroke: stroke))
      }
    }
  }))
}

#let fill-of(given) = if type(given) == str { rgb(given) } else if given != none { hatching(given) }

// Its places are shares of whatever box it is put in.
#let path-mark(path) = {
  let steps = for run in path.runs {
    let points = run.map(((x, y)) => (x * 100%, y * 100%))
    (curve.move(points.first()),)
    points.slice(1).map(curve.line)
    if path.closed { (curve.close(mode: "straight"),) }
  }
  if steps != none {
    place(curve(fill: fill-of(path.fill), fill-rule: "even-odd", stroke: stroke-of(path.stroke), ..steps))
  }
}

#let around(count, radii, turn: 0deg) = range(count).map(corner => {
  let angle = turn + 360deg * corner / count
  let radius = radii.at(calc.rem(corner, radii.len()))
  (radius * calc.sin(angle), -radius * calc.cos(angle))
})
#let outlines = (
  "circle": around(24, (1,)),
  "square": around(4, (1.41,), turn: 45deg),
  "diamond": around(4, (1.3,)),
  "triangle-up": around(3, (1.3,)),
  "triangle-down": around(3, (1.3,), turn: 180deg),
  "star": around(10, (1.4, 0.55)),
  "cross": around(12, (1.25, 0.5, 1.25), turn: 15deg),
  "x": around(12, (1.25, 0.5, 1.25), turn: 60deg),
  "|": ((0, -1), (0, 1)),
  "-": ((-1, 0), (1, 0)),
)

#let dot-mark(dot, x, y) = {
  let corners = outlines.at(dot.symbol).map(corner => corner.map(share => share * dot.size * 0.5pt))
  place(dx: x, dy: y, polygon(fill: fill-of(dot.fill), stroke: stroke-of(dot.stroke), ..corners))
}

#let label-body(label, size: label-size) = box(
  fill: fill-of(label.background),
  outset: 1pt,
  align(center, text(size, rgb(label.colour), weight: if label.bold { 700 } else { 400 }, label.text)),
)

#let label-mark(label, width, height) = {
  let body = label-body(label)
  let size = measure(body)
  if label.room != none {
    let across = (label.room.at(0) * width - 2pt - calc.abs(label.shift.at(0)) * 1pt) / size.width
    let down = (label.room.at(1) * height - calc.abs(label.shift.at(1)) * 1pt) / size.height
    let fit = calc.min(across, down)
    if fit < 1 {
      if label.otherwise != none { return label-mark(label.otherwise, width, height) }
      if fit * label-size < smallest-label { return }
      body = label-body(label, size: fit * label-size)
      size = measure(body)
    }
  }
  place(
    dx: label.x * width - label.anchor.at(0) * size.width + label.shift.at(0) * 1pt,
    dy: label.y * height - label.anchor.at(1) * size.height + label.shift.at(1) * 1pt,
    box(width: size.width + 0.1pt, body),
  )
}

#let key-mark(key) = {
  let is-line = key.fill == none and key.stroke != none
  let width = if is-line { 16pt } else { 7pt }
  let swatch = box(width: width, height: 5.5pt, {
    if is-line { place(dy: 2.75pt, line(length: width, stroke: stroke-of(key.stroke))) }
    if key.fill != none { place(dy: -0.75pt, square(size: 7pt, fill: fill-of(key.fill), stroke: stroke-of(key.stroke))) }
    if key.dot != none { dot-mark(key.dot + (size: calc.min(key.dot.size, 7)), width / 2, 2.75pt) }
  })
  box({
    if (key.fill, key.stroke, key.dot).any(part => part != none) { swatch + h(3.5pt) }
    text(label-size, key.text)
  })
}
