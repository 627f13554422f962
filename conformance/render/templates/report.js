// Adds sorting and filtering to the tables, which are complete without it.
addEventListener("DOMContentLoaded", () => {
  const byText = new Intl.Collator("en", { numeric: true }).compare;
  const words = element => [...element.childNodes].map(node => node.data ?? words(node)).join(" ");
  const figure = cell => Number(words(cell).match(/-?\d[\d,]*(\.\d+)?(e[-+]?\d+)?/)?.[0].replaceAll(",", "") ?? -Infinity);

  function sortable(table, title) {
    const button = document.createElement("button"), numeric = title.classList.contains("numeric");
    button.append(...title.childNodes);
    title.append(button);
    title.addEventListener("click", () => {
      const ascending = title.ariaSort ? title.ariaSort == "descending" : !numeric;
      const keyed = [...table.tBodies[0].rows].map(row => [(numeric ? figure : words)(row.cells[title.cellIndex]), row]);
      keyed.sort(([a], [b]) => (ascending ? 1 : -1) * (numeric ? (a > b) - (a < b) : byText(a, b)));
      table.tBodies[0].append(...keyed.map(([, row]) => row));
      for (const other of title.parentNode.cells) other.removeAttribute("aria-sort");
      title.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    });
  }

  function filterable(table) {
    const [bar, input, count] = ["div", "input", "output"].map(tag => document.createElement(tag));
    const rows = [...table.tBodies[0].rows].map(row => [words(row).toLowerCase(), row]);
    Object.assign(input, { type: "search", placeholder: "Filter the rows", ariaLabel: "Filter the rows" });
    input.addEventListener("input", () => {
      const wanted = input.value.toLowerCase().split(/\s+/);
      for (const [text, row] of rows) row.hidden = !wanted.every(word => text.includes(word));
      count.value = input.value ? `${rows.filter(([, row]) => !row.hidden).length} of ${rows.length} rows` : "";
    });
    bar.className = "filter";
    bar.append(input, count);
    table.parentNode.before(bar);
  }

  for (const table of document.querySelectorAll("table")) {
    const rows = table.tBodies[0].rows.length;
    if (rows > 1) for (const title of table.tHead.rows[0].cells) sortable(table, title);
    if (rows > 4) filterable(table);
  }
});
