type Cell = number | string;
const scores: number[] = [3];
declare const ids: Set<number>;

function reads(cells: Cell[]) { return cells.length; }
function addsNumber(cells: Cell[]) { cells.push(1); }
function swaps(cells: Cell[]) { const first = cells[0]; cells[0] = cells[1]; cells[1] = first; }
function repeats(cells: Cell[]) { for (const cell of cells) cells.push(cell); }
function assigns(cells: Cell[]) { cells[0] = "n/a"; }
function forwards(cells: Cell[]) { assigns(cells); }
function tags(all: Set<Cell>) { all.add("none"); }
function append<T>(list: T[], item: T) { list.push(item); }

reads(scores);
addsNumber(scores);
swaps(scores);
repeats(scores);
assigns([1, 2]);
assigns(scores.slice());
append(scores, 4);
assigns(scores); // finding
forwards(scores); // finding
tags(ids); // finding
append<Cell>(scores, "n/a"); // finding

const alias: Cell[] = scores; // finding
alias.unshift("n/a");

export class Table {
  cells: Cell[] = [];
  load() { this.cells = scores; } // finding
  pad() { this.cells.push("n/a"); }
}
