// Sorting, filtering and keys. The page can be read in full without this script.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const filters = document.getElementById("filters");
const fileRows = all("#files tbody tr");
const findingRows = all("#findings tbody tr");
const listings = all("details");
const [findingColumns, operationColumns] = all("#files .groups [colspan]").map((th) => th.colSpan);
const byName = new Intl.Collator("en", { numeric: true });
const value = (cell) => Number(cell.dataset.value);

function sort(head) {
  const table = head.closest("table");
  const ascending = head.getAttribute("aria-sort") !== "ascending";
  all("th", table).forEach((other) => other.removeAttribute("aria-sort"));
  head.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  const compare = (a, b) =>
    "value" in a.dataset ? value(a) - value(b) : byName.compare(a.textContent, b.textContent);
  const cell = (row) => row.cells[head.cellIndex];
  const rows = [...table.tBodies[0].rows];
  rows.sort((a, b) => (ascending ? 1 : -1) * compare(cell(a), cell(b)));
  rows.forEach((row) => table.tBodies[0].append(row));
}

function filter() {
  const { text, clean, proved } = filters.elements;
  const matches = (element) => element.textContent.toLowerCase().includes(text.value.toLowerCase());
  const verdicts = new Set(all("[name=verdict]:checked").map((box) => box.value));
  const found = new Set();
  for (const row of findingRows) {
    row.hidden = !(verdicts.has(row.dataset.verdict) && matches(row));
    if (!row.hidden) found.add(row.dataset.file);
  }
  const shown = new Set();
  for (const row of fileRows) {
    const isProved = value(row.lastElementChild) === 1;
    const isNamed = !clean.checked && matches(row.cells[0]);
    row.hidden = (proved.checked && isProved) || !(isNamed || found.has(row.dataset.file));
    if (!row.hidden) shown.add(row.dataset.file);
  }
  listings.forEach((listing) => (listing.hidden = !shown.has(listing.dataset.file)));
  addUp(fileRows.filter((row) => !row.hidden));
}

function addUp(rows) {
  const cells = [...document.querySelector("#files tfoot tr").cells];
  const sums = cells.slice(1, -1).map((cell) => {
    const sum = rows.reduce((total, row) => total + value(row.cells[cell.cellIndex]), 0);
    cell.textContent = sum.toLocaleString("en");
    return sum;
  });
  // The bar starts with `proved`, which is the last column.
  const counts = sums.slice(findingColumns, findingColumns + operationColumns).reverse();
  const total = counts.reduce((a, b) => a + b);
  const [share, bar] = cells.at(-1).children;
  share.textContent = total ? `${(Math.floor((1000 * counts[0]) / total) / 10).toFixed(1)}%` : "-";
  counts.forEach((count, index) => (bar.children[index].style.flex = count));
}

// A link's target may lie in a listing that is closed or filtered out.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  const listing = target?.closest("details");
  if (listing) {
    listing.hidden = false;
    listing.open = true;
    target.scrollIntoView();
  }
}

let current = null;

function step(by) {
  const links = all("#findings tbody tr:not([hidden]) a");
  const index = links.indexOf(current);
  current = index < 0 ? links.at(by > 0 ? 0 : -1) : links.at((index + by) % links.length);
  current?.click();
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("th button")) sort(target.parentElement);
  if (target.matches("#findings a")) current = target;
  if (target.matches("a")) reveal(target.hash);
});
document.addEventListener("keydown", (event) => {
  if (event.target.type === "search" || event.ctrlKey || event.metaKey || event.altKey) return;
  const actions = { "/": () => filters.elements.text.focus(), n: () => step(1), p: () => step(-1) };
  if (event.key in actions) {
    event.preventDefault();
    actions[event.key]();
  }
});
filters.addEventListener("input", filter);
filters.addEventListener("submit", (event) => event.preventDefault());
// Browsers bring back a form's state on reload, with no event of its own.
addEventListener("pageshow", () => {
  filter();
  reveal(location.hash);
});
addEventListener("hashchange", () => reveal(location.hash));
filters.hidden = false;
