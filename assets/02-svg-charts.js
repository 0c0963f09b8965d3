// Labelled bars, grids of shares and maps, drawn straight from their Plotly figures.
// They need no chart library, so they appear at once and keep up with a slider.
(() => {
  "use strict";
  const h = React.createElement;
  const { vaxdash } = window;
  const INK = "#1b2733";
  const MUTED = "#566573";

  const fromMarkup = (text) =>
    text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&#37;", "%").replaceAll("&amp;", "&");

  const ruler = document.createElement("canvas").getContext("2d");
  const widths = new Map();
  function measure(text, font) {
    const key = `${font} ${text}`;
    if (!widths.has(key)) {
      ruler.font = font;
      widths.set(key, ruler.measureText(text).width);
    }
    return widths.get(key);
  }

  // The names down the side, and the room that they take. One that is too long is cut, and whole on hovering.
  function rowLabels(names, layout, width, step, top, marked) {
    const size = 13;
    const font = `700 ${size}px ${layout.font.family}`;
    const room = Math.min(Math.max(...names.map((name) => measure(name, font))), 0.5 * width) + 8;
    const labels = names.map((name, row) => {
      const letters = [...name];
      let shown = name;
      while (measure(shown, font) > room - 7 && letters.pop()) shown = `${letters.join("")}…`;
      const place = { x: room - 6, y: top + (row + 0.5) * step, dy: "0.35em", textAnchor: "end" };
      const look = { fontSize: size, fill: INK, fontWeight: row === marked ? 700 : null };
      return h("text", { key: row, ...place, ...look }, shown !== name && h("title", null, name), shown);
    });
    return [labels, room];
  }

  // The whiskers are unknown from when a slider moves until they are sent. Their room is kept, so that no bar jumps.
  let whiskerRoom = 1;

  function bars({ data: [trace, points], layout }, width, height, moved) {
    const { keys, marked } = layout.meta;
    const live = moved && keys.every(moved.knows) ? moved : null;
    const lengths = live ? keys.map((key) => live.share(live.shown, key)) : trace.x;
    const { array: above = [], arrayminus: below = [] } = (!live && trace.error_x) || {};
    const longest = Math.max(...trace.x);
    if (layout.meta.follows && trace.error_x && longest > 0) {
      whiskerRoom = Math.min(Math.max(...trace.x.map((length, row) => length + trace.error_x.array[row])) / longest, 3);
    }
    const kept = layout.meta.follows && above.length === 0 ? whiskerRoom : 1;
    const step = Math.min((height - (layout.meta.follows ? 0 : 18)) / lengths.length, 46);
    const [labels, room] = rowLabels(layout.yaxis.ticktext.map(fromMarkup), layout, width, step, 0, marked);
    const ends = lengths.map((length, row) => length + (above[row] ?? 0));
    const least = Math.min(0, ...lengths.map((length, row) => length - (below[row] ?? 0)));
    const across = (value) =>
      room + ((value - least) / (kept * Math.max(...ends, 1e-12) - least)) * (width - room - 52);
    const rows = lengths.map((length, row) => {
      const middle = (row + 0.5) * step;
      const thickness = Math.min(0.66 * step, 24);
      const [low, high] = [across(length - below[row]), across(ends[row])];
      const fill = Array.isArray(trace.marker.color) ? trace.marker.color[row] : trace.marker.color;
      const x = across(Math.min(length, 0));
      const whisker = `M${low},${middle - 3}v6m0,-3H${high}m0,-3v6`;
      return h(
        "g",
        { key: row },
        h("title", null, fromMarkup(trace.hovertext[row])),
        row === marked && h("rect", { y: row * step, width, height: step, fill: "#e8f1f7" }),
        h("rect", { x, y: middle - thickness / 2, width: across(Math.max(length, 0)) - x, height: thickness, fill }),
        row in above && h("path", { d: whisker, stroke: "white", strokeWidth: 3, fill: "none" }),
        row in above && h("path", { d: whisker, stroke: INK, strokeWidth: 1.2, fill: "none" }),
        points &&
          !live &&
          h("path", { d: `M${across(points.x[row])},${middle - 5}l5,5l-5,5l-5,-5z`, fill: "white", stroke: INK }),
        h(
          "text",
          { x: across(Math.max(ends[row], 0)) + 5, y: middle, dy: "0.35em", fontSize: 13, fill: INK },
          live ? vaxdash.percent(length) : fromMarkup(trace.text[row]),
        ),
      );
    });
    const title = { x: width / 2, y: height - 3, textAnchor: "middle", fontSize: 13, fill: MUTED };
    const axis = !layout.meta.follows && h("text", title, fromMarkup(layout.xaxis.title.text));
    return [h("g", null, rows), h("g", null, labels), axis];
  }

  function shade(scale, share) {
    const position = share * (scale.length - 1);
    const index = Math.min(Math.floor(position), scale.length - 2);
    const channel = (step, at) => Number.parseInt(scale[step][1].slice(at, at + 2), 16);
    const mixed = [1, 3, 5].map(
      (at) => channel(index, at) + (position - index) * (channel(index + 1, at) - channel(index, at)),
    );
    return `rgb(${mixed.map(Math.round).join(",")})`;
  }

  function grid({ data: [trace], layout }, width, height, live) {
    const shares = live ? live.coverage() : trace.z;
    const columns = layout.xaxis.ticktext.map(fromMarkup);
    const names = layout.yaxis.ticktext.map(fromMarkup);
    const top = 18;
    const step = Math.min((height - top) / names.length, 44);
    const [labels, room] = rowLabels(names, layout, 0.7 * width, step, top);
    const cell = (width - room) / columns.length;
    const font = `13px ${layout.font.family}`;
    const fits = (texts) => Math.max(...texts.map((text) => measure(text, font))) + (texts === columns ? 5 : 2) <= cell;
    const heads = fits(columns) ? columns : columns.map((text) => text.replace(/[-+].*/, ""));
    const every = fits(heads.slice(0, -1)) ? 1 : 2;
    const fontSize = cell >= 17 ? 13 : cell / 1.5;
    const fitted = (text) =>
      measure(text, font) > cell - 3 && { textLength: cell - 4, lengthAdjust: "spacingAndGlyphs" };
    const cells = shares.flatMap((row, down) =>
      row.map((share, across) => {
        if (trace.z[down][across] === null) return null;
        const [x, y] = [room + across * cell, top + down * step];
        const text = live ? String(Math.round(100 * share) || "") : fromMarkup(trace.text[down][across]);
        const people = trace.customdata[down][across].toLocaleString("en-US");
        const ink = { ...fitted(text), fontSize, fill: share > 0.62 ? "white" : INK, textAnchor: "middle" };
        return h(
          "g",
          { key: `${down} ${across}` },
          h("title", null, `${names[down]}, ${layout.meta.columns[across]}: ${text || 0}% of ${people} people`),
          h("rect", { x, y, width: cell - 1, height: step - 1, fill: shade(trace.colorscale, share) }),
          text && h("text", { x: x + (cell - 1) / 2, y: y + step / 2, dy: "0.32em", ...ink }, text),
        );
      }),
    );
    const head = { y: top - 5, fontSize: 13, fill: MUTED };
    return [
      h("text", { ...head, x: room - 6, textAnchor: "end" }, heads === columns ? layout.xaxis.title.text : "Age from"),
      h(
        "g",
        null,
        heads.map(
          (text, at) =>
            at % every === 0 &&
            h(
              "text",
              { key: at, ...head, ...(every === 1 && fitted(text)), x: room + (at + 0.5) * cell, textAnchor: "middle" },
              text,
            ),
        ),
      ),
      h("g", null, cells),
      h("g", null, labels),
    ];
  }

  // A trace has the rings of all regions of one shade, with a gap before and after each.
  function map({ data, layout }, width, height) {
    const { owners, hover } = layout.meta;
    const regions = new Map();
    const [low, high] = [
      [Infinity, Infinity],
      [-Infinity, -Infinity],
    ];
    data.forEach(({ x, y, fillcolor }, trace) => {
      let ring = -1;
      x.forEach((across, at) => {
        if (across === null) return;
        const starts = x[at - 1] === null;
        ring += starts;
        const owner = owners[trace][ring];
        if (!regions.has(owner)) regions.set(owner, { fill: fillcolor, d: "" });
        regions.get(owner).d += `${starts ? "M" : "L"}${across},${y[at]}`;
        [across, y[at]].forEach((value, axis) => {
          low[axis] = Math.min(low[axis], value);
          high[axis] = Math.max(high[axis], value);
        });
      });
    });
    const room = height - 22; // The last line names the region under the pointer.
    const scale = Math.min((width - 4) / (high[0] - low[0]), (room - 4) / (high[1] - low[1]));
    const [middle, level] = [0, 1].map((axis) => (scale * (low[axis] + high[axis])) / 2);
    const transform = `translate(${width / 2 - middle},${room / 2 + level}) scale(${scale},${-scale})`;
    const outline = { transform, stroke: MUTED, strokeWidth: 0.5, vectorEffect: "non-scaling-stroke" };
    const name = { x: width / 2, y: height - 5, textAnchor: "middle", fontSize: 13, fill: INK };
    return [...regions].map(([owner, shape]) =>
      h("g", { className: "region" }, h("path", { ...outline, ...shape }), h("text", name, hover[owner])),
    );
  }

  const KINDS = { bars, grid, map };

  // On the first screen the page sets the height, and the drawing follows the sliders.
  function SvgChart({ figure, label }) {
    const element = React.useRef();
    const [size, setSize] = React.useState(null);
    const { svgKind, follows } = figure.layout.meta;
    vaxdash.address.use(follows ? null : "view");
    React.useLayoutEffect(() => {
      const { current } = element;
      const resize = () =>
        setSize((was) =>
          was?.[0] === current.clientWidth && was[1] === current.clientHeight
            ? was
            : [current.clientWidth, current.clientHeight],
        );
      const observer = new ResizeObserver(resize);
      resize();
      observer.observe(current);
      return () => observer.disconnect();
    }, []);
    const live = follows ? vaxdash.followed() : null;
    const drawn =
      size?.[0] > 0 && h("svg", { width: size[0], height: size[1] }, ...KINDS[svgKind](figure, ...size, live));
    const style = { "--height": `${figure.layout.height - 40}px` };
    return h("div", { ref: element, className: "svg-chart", role: "img", "aria-label": label, style }, drawn);
  }

  Object.assign(vaxdash, { fromMarkup, ruler, SvgChart });
})();
