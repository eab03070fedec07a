const DASHES = ["", "7 3", "2 3", "9 3 2 3", "4 4"];

// Round bounds around the values, with their ticks.
function axis(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const step = [1, 2, 5, 10, 20].find((size) => (most - least) / size <= 6);
  const low = Math.max(0, Math.min(100 - step, Math.floor(least / step) * step));
  const high = Math.max(low + step, Math.ceil(most / step) * step);
  const ticks = Array.from({ length: (high - low) / step + 1 }, (_, at) => low + at * step);
  return { share: (value) => (value - low) / (high - low), ticks };
}

function logAxis(values) {
  const most = Math.max(2, ...values);
  return { share: (value) => Math.log(value) / Math.log(most), ticks: [...new Set(values)] };
}

// Each series has a label and points [x, y, description]. Labels and dashes tell them apart.
function chart(series, xTitle, yTitle, makeAxis = axis) {
  const [width, height, left, bottom, margin] = [480, 270, 44, 38, 22];
  const points = series.flatMap((line) => line.points);
  const across = makeAxis(points.map((point) => point[0]));
  const up = axis(points.map((point) => point[1]));
  const x = (value) => left + across.share(value) * (width - left - margin);
  const y = (value) => height - bottom - up.share(value) * (height - bottom - margin);
  const text = (at, content, more = {}) => svg("text", { x: at[0], y: at[1], "text-anchor": "middle", ...more }, String(content));
  const taken = new Map(); // Labels that fall on one point stand side by side.
  const lines = series.map(({ label, points }, at) => {
    const [lastX, lastY] = points.at(-1);
    const place = `${Math.round(x(lastX) / 8)} ${Math.round(y(lastY) / 8)}`;
    const shift = 14 * (taken.get(place) ?? 0);
    taken.set(place, shift / 14 + 1);
    return svg("g", {},
      svg("polyline", { class: "series", "stroke-dasharray": DASHES[at % DASHES.length], points: points.map(([a, b]) => `${x(a)},${y(b)}`).join(" ") }),
      points.map(([a, b, about]) => svg("circle", { class: "point", cx: x(a), cy: y(b), r: points.length > 12 ? 1.8 : 3.2 }, svg("title", {}, about))),
      text([x(lastX) - shift, y(lastY) - 7], label, { class: "label" }));
  });
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": `${yTitle} against ${xTitle}` },
    up.ticks.map((tick) => svg("line", { class: "grid", x1: left, x2: width - margin, y1: y(tick), y2: y(tick) })),
    up.ticks.map((tick) => text([left - 6, y(tick) + 4], tick, { "text-anchor": "end" })),
    across.ticks.map((tick) => text([x(tick), height - bottom + 16], tick)),
    text([(width + left) / 2, height - 4], xTitle),
    text([-(height - bottom) / 2, 11], yTitle, { transform: "rotate(-90)" }),
    lines);
}

function intervalBar(score, [low, high], scale) {
  const x = (value) => 5 + 210 * scale.share(value);
  return svg("svg", { width: 220, height: 14, "aria-hidden": true },
    svg("line", { class: "series", x1: x(low), x2: x(high), y1: 7, y2: 7 }),
    svg("circle", { class: "point", cx: x(score), cy: 7, r: 4 }));
}
