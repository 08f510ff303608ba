// Draws each figure when it comes into view, so that a page of many wells opens at once.
const CONFIG = {
  displaylogo: false,
  responsive: true,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};
const NAME_HEIGHT = 13; // px

// The formations' names that fit at this zoom, each beside its bed, the thickest first.
function names(figure, [base, top]) {
  const scale = figure.trackHeight / (base - top);
  const shown = figure.beds
    .map(([text, upper, lower]) => [text, Math.max(upper, top), Math.min(lower, base)])
    .filter(([, upper, lower]) => (lower - upper) * scale > NAME_HEIGHT / 2)
    .sort((a, b) => b[2] - b[1] - (a[2] - a[1]));
  const placed = [];
  for (const [text, upper, lower] of shown) {
    const y = (upper + lower) / 2;
    if (placed.every((other) => Math.abs(other.y - y) * scale > NAME_HEIGHT)) {
      placed.push({
        text, y, x: figure.namesAt, xref: "paper", xanchor: "left",
        showarrow: false, font: { size: 10 },
      });
    }
  }
  return placed;
}

function draw(chart) {
  if (chart.data) return;
  const figure = JSON.parse(chart.nextElementSibling.textContent);
  const { height, margin } = figure.layout;
  figure.trackHeight = height - margin.t - margin.b;
  chart.style.height = `${height}px`;
  if (figure.beds) figure.layout.annotations = names(figure, figure.layout.yaxis.range);
  Plotly.newPlot(chart, figure.data, figure.layout, CONFIG);
  if (!figure.beds) return;
  chart.on("plotly_relayout", (change) => {
    if (!change.annotations) {
      Plotly.relayout(chart, { annotations: names(figure, chart.layout.yaxis.range) });
    }
  });
}

const watcher = new IntersectionObserver(
  (entries) => entries.filter((each) => each.isIntersecting).forEach((each) => draw(each.target)),
  { rootMargin: "800px" },
);
const charts = [...document.querySelectorAll(".chart")];
charts.forEach((chart) => watcher.observe(chart));
addEventListener("beforeprint", () =>
  charts.filter((chart) => !chart.closest("details:not([open])")).forEach(draw),
);
addEventListener("hashchange", () => {
  const target = document.getElementById(location.hash.slice(1));
  for (let at = target; at; at = at.parentElement) if (at.matches("details")) at.open = true;
  target?.scrollIntoView();
});
