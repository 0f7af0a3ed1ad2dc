// @ts-check
// Enters each trial into the report's form, and notes how many rows can then be seen.
{
  /** @type {Record<string, string | boolean>[]} */
  const trials = JSON.parse(document.getElementById("trials")?.textContent ?? "[]");
  const counts = trials.map((trial) => {
    for (const id of ["search", "kind", "subject", "data", "api"]) {
      const input = /** @type {HTMLInputElement} */ (document.getElementById(id));
      if (input.type === "checkbox") {
        input.checked = trial[id] === true;
      } else {
        input.value = String(trial[id] ?? "");
      }
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
    return Array.from(document.querySelectorAll("#changes tbody tr")).filter((row) => row.checkVisibility()).length;
  });
  document.body.dataset.counts = counts.join(" ");
}
