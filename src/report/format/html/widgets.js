// The page's building blocks. Text only ever enters the page as text nodes, never as markup.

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
 * @param {{file: string, line: number, excerpt?: string, name?: string}} at
 * @param {string} tone
 */
function snippet(caption, { file, line, excerpt, name }, tone) {
  const known = checkout.lines.get(file) ?? {};
  const around = Array.from({ length: 2 * CONTEXT_LINES + 1 }, (_, index) => line - CONTEXT_LINES + index);
  if (!(line in known) && !excerpt) return box(`figure.${tone}`, box("figcaption", box("span.key", caption), file && place(file, line)));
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

// The inline modules of a page cannot import each other.
globalThis.widgets = { address, box, card, checkout, chip, count, element, lineChart, link, meter, number, place, prose, snippet };
