// Unfolds what a link points to, draws each chart as it comes into view, and prepares for printing.
const PAPER_WIDTH = 700; // px; A4 less the margins of report.css
const charts = [...document.querySelectorAll(".chart")];
const isShown = (chart) => !chart.closest("details:not([open])");

function unfold(id) {
  const target = document.getElementById(id);
  for (let at = target; at; at = at.parentElement) if (at.matches("details")) at.open = true;
  target?.scrollIntoView();
}

function goTo(id) {
  location.hash = id;
  unfold(id);
}

// A link to the present address changes no hash, so clicks are heard as well.
addEventListener("click", ({ target }) => {
  const link = target.closest?.('a[href^="#"]');
  if (link) unfold(link.hash.slice(1));
});
addEventListener("hashchange", () => unfold(location.hash.slice(1)));
unfold(location.hash.slice(1));

// So a page of many wells opens at once.
const inView = new Set();
let openedToPrint = null;
const drawInView = () => openedToPrint || [...inView].filter(isShown).forEach((chart) => draw(chart));
const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) inView[isIntersecting ? "add" : "delete"](target);
    drawInView();
  },
  { rootMargin: "800px" },
);
charts.forEach((chart) => watcher.observe(chart));
addEventListener("resize", drawInView);
addEventListener("toggle", drawInView, true);

addEventListener("beforeprint", () => {
  openedToPrint ??= [...document.querySelectorAll("details.printed:not([open])")];
  openedToPrint.forEach((fold) => (fold.open = true));
  charts.filter(isShown).forEach((chart) => draw(chart, PAPER_WIDTH));
});
addEventListener("afterprint", () => {
  openedToPrint?.forEach((fold) => (fold.open = false));
  openedToPrint = null;
  drawInView();
});
