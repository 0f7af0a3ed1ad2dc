// @ts-check

/** @type {(id: string) => HTMLInputElement} */
const control = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {NodeListOf<HTMLTableRowElement>} */
const rows = document.querySelectorAll("#changes tbody tr");
const texts = Array.from(rows, (row) => Array.from(row.cells, (cell) => cell.textContent).join(" ").toLowerCase());

/** @returns {void} */
function filter() {
  const words = control("search").value.toLowerCase().split(/\s+/);
  const chosen = ["kind", "subject"].map((id) => [id, control(id).value]).filter(([, value]) => value !== "");
  const ticked = ["data", "api"].filter((id) => control(id).checked).map((id) => [id, "true"]);
  const wanted = [...chosen, ...ticked];
  let shown = 0;
  rows.forEach((row, position) => {
    const fits = wanted.every(([id, value]) => row.dataset[id] === value) && words.every((word) => texts[position].includes(word));
    row.hidden = !fits;
    shown += Number(fits);
  });
  control("shown").value = `${shown} of ${rows.length} shown`;
}

control("filters").addEventListener("input", filter);
control("filters").addEventListener("change", filter);
control("filters").addEventListener("submit", (event) => event.preventDefault());
filter();
