// Draws a chart at a width, places its labels at each zoom, and reads off a well's values.
const NARROW = 600; // px
const LINE = 15; // px, the height of a label
const NAMES_WIDTH = 175; // px, of the track that names the formations
const MOST_MAP_LABELS = 60;
const TOUCH = matchMedia("(pointer: coarse)").matches;
const CONFIG = {
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
  ...(TOUCH && { displayModeBar: true }),
};

// The plotting area in px, and conversions between it and the axes' values.
function frameOf(chart) {
  const { w: width, h: height, l: left, t: top } = chart._fullLayout._size;
  const [[west, east], [bottom, upper]] = [chart.layout.xaxis?.range ?? [], chart.layout.yaxis.range];
  return {
    width, height, left, top,
    x: (value) => (width * (value - west)) / (east - west),
    y: (value) => (height * (value - upper)) / (bottom - upper),
    depth: (px) => upper + (px / height) * (bottom - upper),
  };
}

// Shares the width among those of a well's tracks that have room, and draws the tops across them.
function layOutTracks(figure, width) {
  const { layout } = figure;
  const tracks = figure.tracks.filter((track) => width >= track.needs);
  const inner = width - layout.margin.l - layout.margin.r;
  figure.namesAt = figure.beds.length && width >= NARROW ? 1 - NAMES_WIDTH / inner : 1;
  const scale = figure.namesAt / tracks.reduce((sum, track) => sum + track.width, 0);
  const axes = figure.tracks.map((track) => layout[track.axis.replace("x", "xaxis")]);
  figure.tracks.forEach((track) => delete layout[track.axis.replace("x", "xaxis")]);
  figure.traces = figure.data;
  figure.data = [];
  let left = 0;
  tracks.forEach((track, at) => {
    const [number, right] = [at ? at + 1 : "", left + track.width * scale];
    const domain = [left, right - 12 / inner];
    layout[`xaxis${number}`] = { ...axes[figure.tracks.indexOf(track)], domain };
    const own = figure.traces.filter((trace) => trace.xaxis === track.axis);
    figure.data.push(...own.map((trace) => ({ ...trace, xaxis: `x${number}` })));
    left = right;
  });
  layout.shapes = figure.beds.map(([, top]) => ({
    type: "line", xref: "paper", x0: 0, x1: figure.namesAt, y0: top, y1: top,
    layer: "below", line: { color: "#9a9a9a", width: 0.5 },
  }));
}

// The formations' names that fit at this zoom, each beside its bed, the thickest first.
function bedNames(figure, frame) {
  const inView = (depth) => Math.min(Math.max(frame.y(depth), 0), frame.height);
  const beds = figure.beds
    .map(([text, top, base]) => [text, inView(top), inView(base)])
    .filter(([, top, base]) => figure.namesAt < 1 && base - top > LINE / 2)
    .sort((a, b) => b[2] - b[1] - (a[2] - a[1]));
  const placed = [];
  for (const [text, top, base] of beds) {
    const middle = (top + base) / 2;
    if (placed.every(([, other]) => Math.abs(other - middle) > LINE)) placed.push([text, middle]);
  }
  return placed.map(([text, middle]) => ({
    text, y: frame.depth(middle), x: figure.namesAt, xref: "paper", xanchor: "left", showarrow: false,
  }));
}

// The wells' names that fit at this zoom. Each takes the first side on which it covers nothing.
function wellNames(figure, frame) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${figure.layout.font.size}px ${figure.layout.font.family}`;
  const wells = [...figure.data] // the planned wells first
    .reverse()
    .flatMap((trace) => trace.x.map((x, at) => [trace.text[at], frame.x(x), frame.y(trace.y[at])]))
    .filter(([, x, y]) => x >= 0 && x <= frame.width && y >= 0 && y <= frame.height);
  const mark = 12; // px, half the size of the largest symbol
  const taken = wells.map(([, x, y]) => [x, y, mark, mark]); // centres and half sizes
  const isFree = ([x, y, w, h]) =>
    x > w && x < frame.width - w && y > h && y < frame.height - h &&
    taken.every(([X, Y, W, H]) => Math.abs(x - X) >= w + W || Math.abs(y - Y) >= h + H);
  const named = wells.length > MOST_MAP_LABELS ? wells.slice(0, figure.data[1].x.length) : wells;
  return named.flatMap(([text, x, y]) => {
    const [w, h] = [ruler.measureText(text).width / 2 + 2, LINE / 2 + 1];
    const [across, down] = [w + mark + 1, h + mark + 1];
    const sides = [[0, -down], [across, 0], [-across, 0], [0, down]];
    const box = sides.map(([dx, dy]) => [x + dx, y + dy, w, h]).find(isFree);
    if (!box) return [];
    taken.push(box);
    const place = { x: box[0] / frame.width, y: 1 - box[1] / frame.height };
    return { text, ...place, xref: "paper", yref: "paper", xanchor: "center", yanchor: "middle", showarrow: false };
  });
}

// What a trace holds at a depth, in lines of text. A reading counts if it is within `reach`.
function valuesAt({ type, name, meta, x, y, width, customdata }, depth, reach, depthUnit) {
  if (type === "bar") return y.some((z, at) => Math.abs(z - depth) <= width[at] / 2) ? [`Rock: ${name}`] : [];
  if (!meta) return [];
  const said = (value) => `${meta.name}: ${value.toFixed(meta.decimals)} ${meta.unit}`;
  const sample = (at) => `${said(x[at])} at ${y[at].toFixed(1)} ${depthUnit}`;
  if (meta.kind === "points") {
    const near = [...y.keys()].filter((at) => x[at] !== null && Math.abs(y[at] - depth) <= reach);
    return near.sort((a, b) => Math.abs(y[a] - depth) - Math.abs(y[b] - depth)).slice(0, 3).map(sample);
  }
  const at = y.findIndex((z, i) => z !== null && y[i + 1] != null && z <= depth && depth < y[i + 1]);
  if (at < 0 || x[at] === null || x[at + 1] === null) return [];
  const share = (depth - y[at]) / (y[at + 1] - y[at]);
  // A log is thinned, so it gives a true sample with its own depth, and no value in between.
  if (meta.kind === "samples") return [sample(at + Math.round(share))];
  const between = (upper, lower) => upper + share * (lower - upper);
  const ends = customdata?.[at].map((end, side) => between(end, customdata[at + 1][side]).toFixed(0));
  return [said(between(x[at], x[at + 1])) + (ends ? ` (${ends.join(" to ")})` : "")];
}

// Shows every track's value at the pointer's depth, also of the tracks that had no room.
function readOff(chart, event) {
  const { figure } = chart;
  const [frame, box] = [frameOf(chart), chart.getBoundingClientRect()];
  const px = event.clientY - box.top - frame.top;
  chart.parentElement.querySelector(".readout")?.remove();
  if (px < 0 || px > frame.height) return;
  const depth = frame.depth(px);
  const reach = frame.depth(px + LINE) - depth;
  const lines = [
    `Depth: ${depth.toFixed(1)} ${figure.depthUnit}`,
    ...figure.beds.filter(([, top, base]) => top <= depth && depth < base).map((bed) => bed[3]),
    ...figure.traces.flatMap((trace) => valuesAt(trace, depth, reach, figure.depthUnit)),
  ];
  const readout = element("div", { className: "readout", style: `top: ${px + frame.top}px` });
  readout.classList.toggle("above", px > frame.height / 2);
  readout.classList.toggle("right", event.clientX - box.left < box.width / 2);
  readout.append(element("p", { textContent: lines.join("\n") }));
  chart.parentElement.append(readout);
}

// Draws a chart, unless it has this width already.
function draw(chart, width = chart.clientWidth) {
  if (!width || chart.layout?.width === width) return;
  const figure = (chart.figure = JSON.parse(chart.nextElementSibling.textContent));
  // Until a button asks for zooming, a finger on the chart scrolls the page.
  Object.assign(figure.layout, { width, dragmode: TOUCH ? false : "zoom" });
  if (figure.tracks) layOutTracks(figure, width);
  if (figure.shortNames && width < NARROW) figure.layout.yaxis.ticktext = figure.shortNames;
  Plotly.newPlot(chart, figure.data, figure.layout, CONFIG);
  const labels = figure.tracks ? bedNames : figure.isMap && wellNames;
  if (!labels) return;
  const label = () => Plotly.relayout(chart, { annotations: labels(figure, frameOf(chart)) });
  label();
  chart.on("plotly_relayout", (change) => change.annotations || label());
  if (figure.isMap) {
    chart.on("plotly_click", ({ points: [{ customdata: id }] }) => id && goTo(id));
  } else {
    chart.onpointermove = chart.onpointerdown = (event) => readOff(chart, event);
    chart.onpointerleave = ({ pointerType }) =>
      pointerType === "touch" || chart.parentElement.querySelector(".readout")?.remove();
  }
}
