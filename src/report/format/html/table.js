// A table to search, filter and sort. The address holds all of its state, so a view survives Reload and Back.

const { box, count, element, number } = globalThis.widgets;

const PAGE_ROWS = 50;

/** @typedef {Record<string, string>} Chosen The value of each filter, or the empty text. */

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {string} [width]
 * @property {boolean} [numeric]
 * @property {(row: Row, chosen: Chosen) => string | number} key What it sorts by. A column with no key in any row is left out.
 * @property {(row: Row, chosen: Chosen) => Child} [cell]
 */

/**
 * @template Row
 * @typedef {object} Listing
 * @property {string} noun
 * @property {Row[]} rows
 * @property {Column<Row>[]} columns
 * @property {string} [prefix] Starts the names of its state in the address, for a section's second table.
 * @property {Record<string, (row: Row) => string | string[]>} [filters]
 * @property {(row: Row) => unknown[]} text What a search looks through.
 * @property {(row: Row, file: string, line: number) => boolean} [isAt] Whether a search for `a.ts:45` or `a.ts:45:8` finds the row.
 * @property {(rows: Row[], chosen: Chosen) => Row[]} [arrange] Orders the filtered rows, until they are sorted by a column.
 * @property {(row: Row) => string} [group] The heading over a run of rows, likewise.
 * @property {(row: Row, chosen: Chosen) => Child} [detail] What an opened row shows.
 */

/**
 * Only one page of rows is ever in the document, which keeps it quick.
 * @template Row
 * @param {Listing<Row>} listing
 * @returns {Element & {applyQuery: (query: URLSearchParams) => void}}
 */
function table({ noun, rows, columns: allColumns, prefix = "", filters = {}, text, isAt, arrange, group, detail }) {
  const columns = allColumns.filter((column) => rows.length === 0 || rows.some((row) => column.key(row, {}) !== ""));
  const span = columns.length + (detail ? 1 : 0);
  const indexes = new Map(rows.map((row, index) => [row, index]));
  /** @type {{column: Column<Row>, sign: number} | undefined} */
  let order;
  let [shown, page, opened, chosen, haystacks] = [rows, 0, new Set(), {}, null];

  const search = element("input", { type: "search", name: "q", placeholder: "Search  /", "aria-label": `Search ${noun}s`, oninput: restart });
  const selects = Object.entries(filters).map(([name, valuesOf]) => {
    const values = [...new Set(rows.flatMap(valuesOf))].filter(Boolean).sort();
    const options = [new Option(`Any ${name}`, ""), values.map((value) => new Option(value, value))];
    const select = element("select", { name, "aria-label": name, onchange: restart }, options);
    select.hidden = values.length === 0;
    return select;
  });
  const headers = columns.map((column) => element(column.numeric ? "th.number" : "th", { scope: "col", style: `width: ${column.width ?? "auto"}` },
    element("button", { type: "button", onclick: () => sort(column) }, column.title)));
  const [body, status] = [box("tbody"), box("output")];
  const pagers = [["Previous", -1], ["Next", 1]].map(([label, step]) => element("button", { type: "button", onclick: () => turn(step) }, label));
  const hasPage = (index) => index >= 0 && index * PAGE_ROWS < shown.length;

  /** @param {Column<Row>} column */
  function sort(column) {
    order = { column, sign: order?.column === column ? -order.sign : column.numeric ? -1 : 1 };
    restart();
  }

  /** Goes back to the first page, with every row closed. */
  function restart() {
    [page, opened] = [0, new Set()];
    select();
    draw();
    save();
  }

  function save() {
    const [section, written] = location.hash.slice(1).split("?");
    const query = new URLSearchParams(written);
    const state = {
      q: search.value,
      ...chosen,
      sort: order && `${order.sign < 0 ? "-" : ""}${order.column.title}`,
      page: page > 0 && String(page + 1),
      open: [...opened].join("."),
    };
    for (const [name, value] of Object.entries(state)) {
      if (value) query.set(prefix + name, value);
      else query.delete(prefix + name);
    }
    history.replaceState(null, "", `#${section}${query.size ? `?${query}` : ""}`);
  }

  /** @type {(word: string) => (row: Row) => boolean} */
  const matcher = (word) => {
    const [, file, line] = (isAt && word.match(/^(.+?):(\d+)(?::\d+)?:?$/)) ?? [];
    return file ? (row) => isAt(row, file, Number(line)) : (row) => haystacks.get(row).includes(word);
  };

  function select() {
    const matchers = search.value.toLowerCase().split(/\s+/).filter(Boolean).map(matcher);
    if (matchers.length) haystacks ??= new Map(rows.map((row) => [row, text(row).join("\n").toLowerCase()]));
    chosen = Object.fromEntries(selects.map(({ name, value }) => [name, value]));
    const wanted = Object.entries(chosen).filter(([, value]) => value);
    shown = rows.filter((row) =>
      wanted.every(([name, value]) => [].concat(filters[name](row)).includes(value)) && matchers.every((matches) => matches(row)));
    if (order) {
      const keyed = shown.map((row) => [order.column.key(row, chosen), row]);
      shown = keyed.sort(([a], [b]) => order.sign * (a < b ? -1 : a > b ? 1 : 0)).map(([, row]) => row);
    } else if (arrange) {
      shown = arrange(shown, chosen);
    }
    columns.forEach((column, index) => {
      headers[index].ariaSort = column === order?.column ? (order.sign > 0 ? "ascending" : "descending") : null;
    });
  }

  /** @param {number} step */
  function turn(step) {
    if (!hasPage(page + step)) return;
    [page, opened] = [page + step, new Set()];
    draw();
    save();
    if (root.getBoundingClientRect().top < 0) root.scrollIntoView();
  }

  function draw() {
    const visible = shown.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
    const nothing = box("tr", element("td.empty", { colspan: span }, `No ${noun}s${rows.length ? " match" : ""}.`));
    body.replaceChildren(...(visible.length ? visible.flatMap(headedLines) : [nothing]));
    const range = shown.length > PAGE_ROWS ? `${number(page * PAGE_ROWS + 1)}–${number(page * PAGE_ROWS + visible.length)} of ` : "";
    status.textContent = range + count(shown.length, noun);
    pagers.forEach((pager, index) => {
      pager.hidden = shown.length <= PAGE_ROWS;
      pager.setAttribute("aria-disabled", !hasPage(page + (index ? 1 : -1)));
    });
  }

  /** @type {(row: Row, index: number, visible: Row[]) => Element[]} */
  function headedLines(row, index, visible) {
    const startsGroup = group && !order && (index === 0 || group(visible[index - 1]) !== group(row));
    const heading = startsGroup && box("tr.group", element("th", { scope: "rowgroup", colspan: span }, group(row)));
    return heading ? [heading, ...lines(row)] : lines(row);
  }

  /** A row, and its details if it is open. @param {Row} row */
  function lines(row) {
    // On a narrow screen there is no row of headers, and each cell shows its own.
    const cells = columns.map(({ title, numeric, cell, key }) =>
      element(numeric ? "td.number" : "td", { "data-title": title }, cell ? cell(row, chosen) : numeric ? number(key(row, chosen)) : key(row, chosen)));
    if (!detail) return [box("tr", cells)];
    const startsOpen = shown.length === 1 || opened.has(indexes.get(row));
    const toggle = element("button.toggle", { type: "button", "aria-label": "Details", "aria-expanded": startsOpen });
    const details = () => box("tr.detail", element("td", { colspan: span }, box("div.lines", detail(row, chosen))));
    const onclick = (event) => {
      if (event.target.closest("a") || (event.target !== toggle && String(getSelection()))) return;
      const opens = toggle.ariaExpanded === "false";
      toggle.ariaExpanded = opens;
      if (opens) tr.after(details());
      else tr.nextSibling.remove();
      opened[opens ? "add" : "delete"](indexes.get(row));
      save();
    };
    const tr = element("tr.opens", { onclick }, box("td", toggle), cells);
    return startsOpen ? [tr, details()] : [tr];
  }

  body.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const toggles = [...body.querySelectorAll(".toggle")];
    if (!step || !toggles.includes(event.target)) return;
    event.preventDefault();
    toggles[toggles.indexOf(event.target) + step]?.focus();
  });
  search.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    search.value = "";
    restart();
  });
  const head = box("thead", box("tr", detail && element("td", { style: "width: 44px" }), headers));
  const root = box("div.card.listing", box("div.tools", search, selects), box("div.scroller", box("table", head, body)), box("div.tools", status, pagers));
  root.applyQuery = (query) => {
    const read = (name) => query.get(prefix + name) ?? "";
    for (const input of [search, ...selects]) {
      const value = read(input.name);
      // A link may ask for a value that no row has, and must then show no rows.
      if (input.options && ![...input.options].some((option) => option.value === value)) input.add(new Option(value, value));
      input.value = value;
      if (value) input.hidden = false;
    }
    const column = columns.find(({ title }) => title === read("sort").replace(/^-/, ""));
    order = column && { column, sign: read("sort").startsWith("-") ? -1 : 1 };
    opened = new Set(read("open").split(".").filter(Boolean).map(Number));
    select();
    const wanted = Math.trunc(read("page")) - 1;
    page = hasPage(wanted) ? wanted : 0;
    draw();
  };
  return root;
}

globalThis.widgets.table = table;
