// Lets each table be sorted, filtered and downloaded as CSV.
const FEWEST_FILTERED = 7; // rows
const collator = new Intl.Collator("en", { numeric: true });

const textOf = (cell) => cell.textContent.trim().replace(/\s+/g, " ");
// Case and accents do not count, so that "rot" finds "Röt".
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

// A second click on a heading turns the order round, and a third restores the first order.
function sortBy(table, heading, firstOrder) {
  const next = { null: "ascending", ascending: "descending" }[heading.ariaSort] ?? null;
  for (const each of heading.parentElement.cells) each.ariaSort = each === heading ? next : null;
  const sign = next === "ascending" ? 1 : -1;
  const compare = (...rows) => {
    const cells = rows.map((row) => row.cells[heading.cellIndex]);
    if (heading.matches(".text")) return sign * collator.compare(...cells.map(textOf));
    const [a, b] = cells.map((cell) => parseFloat(cell.dataset.n));
    return isNaN(a) - isNaN(b) || sign * (a - b) || 0; // a missing number always comes last
  };
  for (const row of next ? [...firstOrder].sort(compare) : firstOrder) table.tBodies[0].append(row);
}

// Keeps the rows whose text holds every word, and gives their number.
function filter(rows, query) {
  const words = plain(query).split(/\s+/);
  for (const row of rows) {
    const text = plain([...row.querySelectorAll(".text")].map(textOf).join(" "));
    row.hidden = !words.every((word) => text.includes(word));
  }
  return rows.filter((row) => !row.hidden).length;
}

// An apostrophe keeps a spreadsheet from running text as a formula.
const quoted = (text) => `"${text.replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

// The rows that are shown, in their present order. A band becomes two columns.
function csvOf(table) {
  const headings = [...table.tHead.rows[0].cells].flatMap((cell) => {
    const [title, unit] = ["span", "small"].map((tag) => cell.querySelector(tag)?.textContent);
    const names = cell.dataset.ends?.split("|").map((end) => `${title}, ${end}`) ?? [title];
    return names.map((name) => quoted(unit ? `${name} (${unit})` : name));
  });
  const rows = [...table.tBodies[0].rows]
    .filter((row) => !row.hidden)
    .map((row) => [...row.cells].map((cell) => cell.dataset.n ?? quoted(textOf(cell))));
  return [headings, ...rows].map((cells) => `${cells.join(",")}\r\n`).join("");
}

function download(table, name) {
  // The byte-order mark tells Excel that the text is UTF-8.
  const href = URL.createObjectURL(new Blob(["\ufeff", csvOf(table)], { type: "text/csv" }));
  element("a", { href, download: `${name.replace(/[^\p{L}\p{N}-]+/gu, "_")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

for (const box of document.querySelectorAll(".table:has(tbody)")) {
  const table = box.querySelector("table");
  const rows = [...table.tBodies[0].rows];
  for (const heading of rows.length > 1 ? table.tHead.rows[0].cells : []) {
    const button = element("button", { title: "Sort" });
    button.append(...heading.childNodes);
    heading.append(button);
    heading.onclick = () => sortBy(table, heading, rows);
  }
  const tools = element("div", { className: "tools" });
  const onclick = () => download(table, box.dataset.name);
  if (rows.length >= FEWEST_FILTERED) {
    const input = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter" });
    const count = element("output");
    input.oninput = () => {
      const shown = filter(rows, input.value);
      count.value = input.value ? `${shown} of ${rows.length} rows hold “${input.value}”` : "";
    };
    tools.append(input, count);
  }
  tools.append(element("button", { textContent: "Download CSV", onclick }));
  if (rows.length >= FEWEST_FILTERED) box.prepend(tools);
  else box.append(tools);
}
