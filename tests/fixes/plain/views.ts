// A holder that only reads can take an instance for any subclass.
import { type Circle, type Shape } from "./shapes";

class Table<T> {
  rows: T[] = [];
  insert = (row: T) => this.rows.push(row);
  first = () => this.rows[0];
}

export class Report {
  table: «Omit<»Table<Shape>«, "insert">»;
  // The use of a private member rests on which class declares it, and not on the types of the others.
  private readonly scale = 2;
  constructor(table: «Omit<»Table<Shape>«, "insert">») {
    this.table = table;
  }
  area() {
    return this.table.first().area * this.scale;
  }
}

export function print(table: Table<Circle>, report: Report) {
  report.table = table;
  return [new Report(table), table.first().radius];
}

// Without `accept` nothing would be left to check.
interface Inbox<T> {
  «/* bivariant */ »accept‹: ›(item: T)‹ =>›«:» T;
  name: string;
}
export function label(inbox: Inbox<Circle>, circle: Circle, other: Inbox<Shape>) {
  let wide: Inbox<Shape> = other;
  if (circle.radius) wide = inbox;
  return [wide.name, inbox.accept(circle).radius];
}
