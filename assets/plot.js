// A Plotly figure under its finding, with a legend that wraps and PNG and CSV buttons.
(() => {
  "use strict";
  const h = React.createElement;
  const { vaxdash } = window;
  const { fromMarkup, ruler } = vaxdash;
  const CONFIG = { typesetMath: false, displayModeBar: false, displaylogo: false, showSendToCloud: false };
  const DASHES = { dot: "2 3", dash: "6 4", longdash: "11 4", dashdot: "7 3 2 3", longdashdot: "11 3 2 3" };
  const PNG_WIDTH = 960;
  const BATCH_MS = 40;

  // Plotly is large, so it is fetched only when a chart or a PNG needs it.
  let loading = null;
  function library() {
    loading ??= new Promise((resolve) => {
      const script = Object.assign(document.createElement("script"), {
        src: document.getElementById("plotly").content,
      });
      script.addEventListener("load", () => resolve(window.Plotly));
      document.head.append(script);
    });
    return loading;
  }

  function wrap(text, fits) {
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && fits(longer)) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  // Plotly writes a bar's text at the bar's end, where its whisker would strike through it.
  function moveTextsPastWhiskers(data, layout) {
    for (const bars of data) {
      if (bars.orientation !== "h" || bars.textposition !== "outside" || !bars.error_x || !bars.text) continue;
      const { array: above, arrayminus: below = above } = bars.error_x;
      const texts = bars.text.map((text, row) => {
        const [side, whisker] = bars.x[row] < 0 ? [-1, below[row]] : [1, above[row]];
        const x = bars.x[row] + side * (whisker ?? 0);
        return { text, x, y: bars.y[row], xanchor: side < 0 ? "right" : "left", xshift: 3 * side, showarrow: false };
      });
      layout.annotations = [...(layout.annotations ?? []), ...texts.filter(({ text }) => text)];
      bars.textposition = "none";
    }
  }

  // Plotly changes what it is given, so it gets a copy. Measuring the labels here saves it a second pass.
  function fitted(figure, width) {
    const { data, layout } = JSON.parse(JSON.stringify(figure));
    Object.assign(layout, { width, showlegend: false });
    moveTextsPastWhiskers(data, layout);
    const { xaxis, yaxis, margin } = layout;
    ruler.font = `${layout.font.size}px ${layout.font.family}`;
    const measure = (text) => ruler.measureText(fromMarkup(text)).width;
    if (yaxis?.ticktext) {
      const room = Math.min(width * 0.36, 260);
      const rowHeight = (layout.height - 60) / yaxis.ticktext.length;
      const most = Math.max(1, Math.floor(rowHeight / 17));
      const shortened = (line) => {
        const letters = [...fromMarkup(line)];
        if (measure(line) <= width * 0.5) return line;
        while (letters.length && measure(`${letters.join("")}…`) > width * 0.5) letters.pop();
        return `${letters.join("").replaceAll("&", "&amp;").replaceAll("<", "&lt;")}…`;
      };
      const labels = yaxis.ticktext.map((text) => {
        const lines = wrap(text, (line) => measure(line) <= room);
        return [...lines.slice(0, most - 1), lines.slice(most - 1).join(" ")].filter(Boolean).map(shortened);
      });
      yaxis.ticktext = labels.map((lines) => lines.join("<br>"));
      Object.assign(yaxis, { automargin: false, ticklabeloverflow: "allow" });
      if (!yaxis.title?.text) delete yaxis.title;
      margin.l = Math.min(Math.max(0, ...labels.flat().map(measure)) + (yaxis.title?.text ? 40 : 14), width * 0.6);
    }
    if (xaxis?.ticktext && xaxis.tickangle === undefined) {
      const room = (width - margin.l - margin.r) / xaxis.ticktext.length;
      xaxis.tickangle = Math.max(...xaxis.ticktext.map(measure)) + 4 <= room ? 0 : -90;
      xaxis.ticklabeloverflow = "allow";
    }
    if (xaxis?.title?.text) {
      xaxis.title.text = wrap(xaxis.title.text, (line) => measure(line) <= width - margin.l).join("<br>");
    }
    return { data, layout, config: CONFIG };
  }

  // Charts on the screen are drawn at once. The rest follow in short batches, so that they never hold up a slider.
  const waiting = new Map();
  let scheduled = false;
  function drawNext() {
    const outdated = document.body.dataset.state === "working";
    const until = performance.now() + BATCH_MS;
    for (const paint of waiting.values()) if (!outdated && performance.now() < until) paint();
    scheduled = waiting.size > 0;
    if (scheduled) setTimeout(drawNext, outdated ? 10 : 0);
  }

  const lastDrawn = new WeakMap();
  function draw(element, figure) {
    element.dataset.drawn = "false";
    library().then((Plotly) => {
      const paint = () => {
        waiting.delete(element);
        if (!element.isConnected || !element.clientWidth) return;
        const done = () => (element.dataset.drawn = "true");
        const content = `${element.clientWidth} ${JSON.stringify(figure)}`;
        if (lastDrawn.get(element) === content) return done();
        lastDrawn.set(element, content);
        Plotly.react(element, fitted(figure, element.clientWidth)).then(done);
      };
      const { top, bottom } = element.getBoundingClientRect();
      if (bottom > 0 && top < innerHeight) return paint();
      waiting.set(element, paint);
      if (!scheduled) requestAnimationFrame(() => setTimeout(drawNext));
      scheduled = true;
    });
  }

  async function savePng({ id, title, caption, footnote, figure }) {
    const Plotly = await library();
    const copy = fitted(figure, PNG_WIDTH - 40);
    copy.layout.showlegend = figure.layout.showlegend;
    const picture = new Image();
    const { width, height } = copy.layout;
    picture.src = await Plotly.toImage(copy, { format: "png", width, height, scale: 2 });
    await picture.decode();

    const canvas = document.createElement("canvas");
    const { family } = figure.layout.font;
    const pen = canvas.getContext("2d");
    const lines = (text, font, colour, step) => {
      pen.font = font;
      return wrap(text, (line) => pen.measureText(line).width <= width).map((line) => ({ line, font, colour, step }));
    };
    const above = [
      ...lines(title, `600 20px ${family}`, "#1b2733", 27),
      ...lines(caption, `14px ${family}`, "#566573", 20),
    ];
    const below = lines(`${footnote} Made with vaxdash.`.trim(), `12px ${family}`, "#566573", 17);
    canvas.width = 2 * PNG_WIDTH;
    canvas.height = 2 * ([...above, ...below].reduce((sum, { step }) => sum + step, 0) + height + 44);
    pen.scale(2, 2);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    let y = 12;
    const write = ({ line, font, colour, step }) => {
      Object.assign(pen, { font, fillStyle: colour });
      y += step;
      pen.fillText(line, 20, y);
    };
    above.forEach(write);
    pen.drawImage(picture, 20, y + 14, width, height);
    y += height + 14;
    below.forEach(write);
    canvas.toBlob((blob) => vaxdash.download(`vaxdash-${id}.png`, blob));
  }

  function legend({ data, layout }) {
    if (!layout.showlegend) return null;
    const swatch = ({ type, mode, line, marker, fillcolor }) => {
      if (type === "scatter" && mode?.includes("lines") && !fillcolor) {
        const strokeWidth = Math.max(line.width ?? 2, 2);
        return h("path", { d: "M0 6H28", stroke: line.color, strokeWidth, strokeDasharray: DASHES[line.dash] });
      }
      const fill = fillcolor ?? marker?.color;
      return h("rect", {
        x: 16,
        width: 12,
        height: 12,
        rx: mode === "markers" && marker.symbol !== "square" ? 6 : 2,
        fill,
        stroke: marker?.line?.color,
      });
    };
    const entries = data
      .filter((trace) => trace.name && trace.showlegend !== false)
      .map((trace, key) =>
        h(
          "li",
          { key },
          h("svg", { width: 28, height: 12, "aria-hidden": true }, swatch(trace)),
          fromMarkup(trace.name),
        ),
      );
    return h("ul", { className: "legend-list" }, entries);
  }

  function Drawn({ figure, label }) {
    const element = React.useRef();
    const latest = React.useRef();
    latest.current = figure;
    React.useLayoutEffect(() => draw(element.current, figure), [figure]);
    React.useEffect(() => {
      const target = element.current;
      let width = target.clientWidth;
      const observer = new ResizeObserver(() => {
        if (target.clientWidth !== width) draw(target, latest.current);
        width = target.clientWidth;
      });
      observer.observe(target);
      return () => {
        observer.disconnect();
        waiting.delete(target);
        window.Plotly?.purge(target);
      };
    }, []);

    return h("div", { ref: element, role: "img", "aria-label": label, style: { height: figure.layout.height } });
  }

  function Plot(props) {
    const { id, title, caption, figure, csv } = props;
    const { height, meta } = figure.layout;
    const png = { ...vaxdash.useExport(`${id}.png`, () => savePng(props)), "aria-label": `PNG of: ${title}` };
    const canvas = h(meta?.svgKind ? vaxdash.SvgChart : Drawn, { figure, label: `${title}. ${caption}` });
    return h(
      "figure",
      { id, className: "card plot" },
      h(
        "figcaption",
        null,
        h("h2", null, title),
        h(
          "div",
          { className: "exhibit-head" },
          h("p", { className: "caption" }, caption),
          h("div", { className: "downloads" }, h("button", png, "PNG"), vaxdash.csvButton(id, csv, title)),
        ),
      ),
      legend(figure),
      h(
        "div",
        height > 900 ? { className: "scroller long", tabIndex: 0, role: "group", "aria-label": title } : null,
        canvas,
      ),
    );
  }

  Object.assign(vaxdash, { Plot });
})();
