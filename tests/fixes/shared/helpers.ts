// The wide type has no name, so each helper takes the part of `Cell` that it has too.
interface Cell { row: number; column: string; data: any }
function rename(cell: Cell) {
  if (cell.column === "old") return { column: "new", data: { moved: true } };
  return cell;
}
function isNamed(cell: «Pick<»Cell«, "column" | "data">») { return cell.column !== ""; }
function collect(seen: «Pick<»Cell«, "column" | "data">»[], cell: «Pick<»Cell«, "column" | "data">») { return seen.concat(cell); }
export const columns = (cells: Cell[]) =>
  cells
    .map(rename)
    .filter(isNamed)
    .reduce(collect, [])
    .map(cell => cell.column);

// Only the first of a chain is a finding, and it can be widened only with the others.
function describe(size: number« | string») { return quote(size); }
function quote(size: number« | string») { return wrap("(", size); }
function wrap(mark: string, size: number« | string») { return `${mark}${size}`; }
export const described = (sizes: (number | string)[]) => sizes.map(describe);
