// The page's building blocks. Text only ever enters the page as text nodes, never as markup.

const PAGE_ROWS = 50;
const CONTEXT_LINES = 2;
const SVG_TAGS = new Set(["svg", "g", "line", "polyline", "circle", "text", "title"]);

/** @typedef {Node | string | false | null | undefined | Child[]} Child */

/**
 * @param {string} selector A tag and its classes, as in `div.card.tile`.
 * @param {Record<string, unknown>} attributes Those that start with `on` are listeners.
 * @param {...Child} children
 */
function element(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = SVG_TAGS.has(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  if (classes.length) node.setAttribute("class", classes.join(" "));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

/** @type {(selector: string, ...children: Child[]) => Element} */
const box = (selector, ...children) => element(selector, {}, children);
/** @type {(value: number) => string} */
const number = new Intl.NumberFormat("en-US").format;
/** @type {(value: number, noun: string) => string} */
const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
/** @type {(text: string, tone?: string) => Element} */
const chip = (text, tone = text) => box(`span.chip.${tone}`, text);
/** A sentence with code spans, which are fenced as in Markdown. @param {string} text */
function prose(text) {
  const parts = text.split(/(?<!`)(`+)(?!`)(.*?[^`])\1(?!`)/s);
  return box("span", parts.map((part, index) => [part, null, box("code", part.replace(/^ (.*) $/s, "$1"))][index % 3]));
}

/** What is known of the sources. The page fills it in. */
const checkout = { folder: "", sourceUrl: "", lines: new Map() };

/** The address of one of the repository's own files, if there is a template for it. @type {(file: string, line?: number) => string | null} */
function sourceAddress(file, line) {
  const parts = [];
  for (const part of `${checkout.folder}/${file}`.split("/").filter(Boolean)) {
    if (part !== "..") parts.push(part);
    else if (!parts.pop()) return null;
  }
  if (!checkout.sourceUrl || file.endsWith(" (no tsconfig)") || file === "bivar/components.d.ts" || parts.includes("node_modules") || file.startsWith("typescript/lib/lib.")) return null;
  const path = parts.map(encodeURIComponent).join("/");
  return checkout.sourceUrl.replace(/\{(path|line)\}/g, (_, name) => (name === "path" ? path : String(line ?? 1)));
}

/** @type {(file: string, line?: number) => Element} */
function place(file, line) {
  const [text, href] = [line ? `${file}:${line}` : file, sourceAddress(file, line)];
  return href ? element("a.place", { href, target: "_blank", rel: "noreferrer" }, text) : box("span.place", text);
}
/** @type {(text: Child, section: string, filters?: Record<string, string>) => Element} */
const link = (text, section, filters) => element("a", { href: address(section, filters) }, text);
/** @type {(section: string, filters?: Record<string, string>) => string} */
const address = (section, filters) => `#${section}${filters ? `?${new URLSearchParams(filters)}` : ""}`;
/** @type {(title: string, aside: Child, ...body: Child[]) => Element} */
const card = (title, aside, ...body) => box("div.card", box("div.heading", box("h2", title), aside), body);
/** @type {(shares: [tone: string, size: number][]) => Element} */
const meter = (shares) =>
  box("div.meter", shares.map(([tone, size]) => size > 0 && element(`span.${tone}`, { style: `flex: ${size}` })));

/**
 * A line of code among its neighbours, with the first use of `name` marked.
 * @param {Child} caption
 * @param {{file: string, line: number, excerpt: string, name?: string}} at
 * @param {string} tone
 */
function snippet(caption, { file, line, excerpt, name }, tone) {
  const known = checkout.lines.get(file) ?? {};
  const around = Array.from({ length: 2 * CONTEXT_LINES + 1 }, (_, index) => line - CONTEXT_LINES + index);
  const lines = line in known ? around.filter((at) => at in known).map((at) => [at, known[at]]) : [[line, excerpt]];
  while (lines[0][0] < line && !lines[0][1]) lines.shift();
  while (lines.at(-1)[0] > line && !lines.at(-1)[1]) lines.pop();
  const indent = Math.min(...lines.filter(([, text]) => text).map(([, text]) => text.search(/\S|$/)));
  const rows = lines.map(([at, text]) => {
    const words = text.slice(indent).split(/([\p{L}\p{N}_$]+)/u);
    const marked = at === line ? words.indexOf(name) : -1;
    const code = words.map((word, index) => (index === marked ? box("mark", word) : word));
    return box(at === line ? "pre.focus" : "pre", box("span", String(at)), box("span", code));
  });
  const title = box("figcaption", box("span.key", caption), file && place(file, line));
  return box(`figure.${tone}`, title, file && box("div.code", rows));
}

/**
 * @param {string[]} dates
 * @param {{label: string, tone: string, values: number[]}[]} series
 */
function lineChart(dates, series) {
  const [width, height, left, right, top, bottom, ticks] = [480, 170, 44, 12, 10, 24, 4];
  const peak = series.flatMap((one) => one.values).reduce((a, b) => Math.max(a, b), ticks);
  const unit = 10 ** Math.floor(Math.log10(peak / ticks));
  const step = Math.ceil(peak / ticks / unit) * unit;
  const times = dates.map((date) => Date.parse(date));
  const span = times.at(-1) - times[0];
  const share = (index) => (span > 0 ? Math.min(1, (times[index] - times[0]) / span) : index / (dates.length - 1));
  const x = (index) => left + share(index) * (width - left - right);
  const y = (value) => height - bottom - (value / (step * ticks)) * (height - top - bottom);
  const grid = Array.from({ length: ticks + 1 }, (_, tick) => tick * step).map((value) => [
    element("line", { x1: left, x2: width - right, y1: y(value), y2: y(value) }),
    element("text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, number(value)),
  ]);
  const ends = [[0, "start"], [dates.length - 1, "end"]].map(([index, anchor]) =>
    element("text", { x: x(index), y: height - 5, "text-anchor": anchor }, dates[index].slice(0, 10)));
  const lines = series.map(({ label, tone, values }) => box(`g.${tone}`,
    element("polyline", { points: values.map((value, index) => `${x(index)},${y(value)}`).join(" ") }),
    values.map((value, index) => element("circle", { cx: x(index), cy: y(value), r: dates.length > 40 ? 1 : 2.5 },
      box("title", `${dates[index]}: ${number(value)} ${label}`)))));
  const summary = series.map(({ label, values }) => `${label} from ${values[0]} to ${values.at(-1)}`).join(", ");
  return element("svg.chart", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": summary }, grid, ends, lines);
}

/**
 * @template Row
 * @typedef {object} Listing
 * @property {string} noun
 * @property {Row[]} rows
 * @property {{title: string, width?: string, numeric?: boolean, key: (row: Row) => string | number, cell?: (row: Row) => Child}[]} columns
 * @property {Record<string, (row: Row) => string | string[]>} [filters]
 * @property {(row: Row) => unknown[]} text What a search looks through.
 * @property {(row: Row) => string} [group] The heading over a run of rows, until they are sorted another way.
 * @property {(row: Row) => Child} [detail] What an opened row shows.
 */

/**
 * A table to search, filter and sort. Only one page of rows is ever in the document, which keeps it quick.
 * @template Row
 * @param {Listing<Row>} listing
 * @returns {Element & {applyQuery: (query: URLSearchParams) => void}}
 */
function table({ noun, rows, columns, filters = {}, text, group, detail }) {
  let [sorted, shown, page, haystacks] = [rows, rows, 0, null];
  const search = element("input", { type: "search", name: "q", placeholder: "Search  /", "aria-label": `Search ${noun}s`, oninput: edit });
  const selects = Object.entries(filters).map(([name, valuesOf]) => {
    const values = [...new Set(rows.flatMap(valuesOf))].filter(Boolean).sort();
    const options = [new Option(`Any ${name}`, ""), values.map((value) => new Option(value, value))];
    const select = element("select", { name, "aria-label": name, onchange: edit }, options);
    select.hidden = values.length === 0;
    return select;
  });
  const headers = columns.map((column) => element(column.numeric ? "th.number" : "th", { scope: "col", style: `width: ${column.width ?? "auto"}` },
    element("button", { type: "button", onclick: () => sort(column) }, column.title)));
  const [body, status] = [box("tbody"), box("output")];
  const pagers = [["Previous", -1], ["Next", 1]].map(([label, step]) => element("button", { type: "button", onclick: () => turn(step) }, label));
  const hasPage = (index) => index >= 0 && index * PAGE_ROWS < shown.length;

  function sort(column) {
    const header = headers[columns.indexOf(column)];
    const was = header.getAttribute("aria-sort");
    const sign = (was ? was === "ascending" : column.numeric) ? -1 : 1;
    for (const other of headers) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = rows.map((row) => [column.key(row), row]);
    sorted = keyed.sort(([a], [b]) => sign * (a < b ? -1 : a > b ? 1 : 0)).map(([, row]) => row);
    filter();
  }

  /** Keeps the address in step, so that a view can be linked to. */
  function edit() {
    const filled = [search, ...selects].filter((input) => input.value).map((input) => [input.name, input.value]);
    history.replaceState(null, "", address(root.closest("section").dataset.name, filled.length ? filled : undefined));
    filter();
  }

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length) haystacks ??= new Map(rows.map((row) => [row, text(row).join("\n").toLowerCase()]));
    const chosen = selects.filter((select) => select.value).map((select) => [filters[select.name], select.value]);
    shown = sorted.filter((row) =>
      chosen.every(([valuesOf, value]) => [].concat(valuesOf(row)).includes(value)) &&
      words.every((word) => haystacks.get(row).includes(word)));
    page = 0;
    draw();
  }

  function turn(step) {
    if (!hasPage(page + step)) return;
    page += step;
    draw();
    if (root.getBoundingClientRect().top < 0) root.scrollIntoView();
  }

  function draw() {
    const visible = shown.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
    const nothing = box("tr", element("td.empty", { colspan: columns.length + (detail ? 1 : 0) }, `No ${noun}s${rows.length ? " match" : ""}.`));
    body.replaceChildren(...(visible.length ? visible.flatMap(headedLine) : [nothing]));
    if (shown.length === 1 && detail) body.querySelector(".toggle").click();
    const range = shown.length > PAGE_ROWS ? `${number(page * PAGE_ROWS + 1)}–${number(page * PAGE_ROWS + visible.length)} of ` : "";
    status.textContent = range + count(shown.length, noun);
    pagers.forEach((pager, index) => {
      pager.hidden = shown.length <= PAGE_ROWS;
      pager.setAttribute("aria-disabled", !hasPage(page + (index ? 1 : -1)));
    });
  }

  function headedLine(row, index, visible) {
    const startsGroup = group && sorted === rows && (index === 0 || group(visible[index - 1]) !== group(row));
    const heading = startsGroup && box("tr.group", element("th", { scope: "rowgroup", colspan: columns.length + (detail ? 1 : 0) }, group(row)));
    return heading ? [heading, line(row)] : [line(row)];
  }

  function line(row) {
    // On a narrow screen there is no row of headers, and each cell shows its own.
    const cells = columns.map(({ title, numeric, cell, key }) =>
      element(numeric ? "td.number" : "td", { "data-title": title }, cell ? cell(row) : numeric ? number(key(row)) : key(row)));
    if (!detail) return box("tr", cells);
    const toggle = element("button.toggle", { type: "button", "aria-label": "Details", "aria-expanded": false });
    const onclick = (event) => {
      if (event.target.closest("a") || (event.target !== toggle && String(getSelection()))) return;
      const opens = toggle.getAttribute("aria-expanded") === "false";
      toggle.setAttribute("aria-expanded", opens);
      if (opens) tr.after(box("tr.detail", element("td", { colspan: columns.length + 1 }, box("div.lines", detail(row)))));
      else tr.nextSibling.remove();
    };
    const tr = element("tr.opens", { onclick }, box("td", toggle), cells);
    return tr;
  }

  body.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const toggles = [...body.querySelectorAll(".toggle")];
    if (!step || !toggles.includes(event.target)) return;
    event.preventDefault();
    toggles[toggles.indexOf(event.target) + step]?.focus();
  });
  const head = box("thead", box("tr", detail && element("td", { style: "width: 44px" }), headers));
  const root = box("div.card.listing", box("div.tools", search, selects), box("div.scroller", box("table", head, body)), box("div.tools", status, pagers));
  root.applyQuery = (query) => {
    for (const input of [search, ...selects]) {
      const value = query.get(input.name) ?? "";
      // A link may ask for a value that no row has, and must then show no rows.
      if (input.options && ![...input.options].some((option) => option.value === value)) input.add(new Option(value, value));
      input.value = value;
      if (value) input.hidden = false;
    }
    filter();
  };
  return root;
}

// The inline modules of a page cannot import each other.
globalThis.widgets = { address, box, card, checkout, chip, count, element, lineChart, link, meter, number, place, prose, snippet, table };
