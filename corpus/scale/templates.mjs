// The source text of a synthetic package. Every module has the same shape, with its own names and
// its own neighbours, so the work of an audit grows in step with the number of modules.

/** @typedef {{ name: string, from: string }} Neighbour another module, and the specifier that reaches it */
/** @typedef {"function-bivariance" | "method-bivariance" | undefined} Flaw the finding that a module holds */

/** The package that all others import. */
export const FOUNDATION = `export interface Entity { readonly id: string; readonly revision: number }
export interface Change<T> { readonly before: T | undefined; readonly after: T }
export type Listener<T> = (value: T) => void;
export type Result<T, E = Error> = { ok: true; value: T } | { ok: false; error: E };
export type Patch<T> = { [K in keyof T as K extends keyof Entity ? never : K]?: T[K] };

export interface Repository<T extends Entity> {
  find(id: string): Promise<T | undefined>;
  save(item: T): Promise<void>;
}

export class Emitter<Events> {
  private readonly listeners: { [K in keyof Events]?: Listener<Events[K]>[] } = {};

  on<K extends keyof Events>(name: K, listener: Listener<Events[K]>): this {
    this.listeners[name] = [...(this.listeners[name] ?? []), listener];
    return this;
  }

  emit<K extends keyof Events>(name: K, event: Events[K]): void {
    this.listeners[name]?.forEach((listener) => listener(event));
  }
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

export function flow<A, B, C>(first: (value: A) => B, second: (value: B) => C): (value: A) => C {
  return (value) => second(first(value));
}
`;

/**
 * A module built around the entity `name`.
 * @param {string} name
 * @param {Neighbour | undefined} neighbour
 * @param {Flaw} flaw
 * @returns {string}
 */
export function moduleSource(name, neighbour, flaw) {
  const owner = neighbour?.name ?? "Entity";
  return `import { Emitter, flow, groupBy } from "@scale/foundation";
import type { Change, Entity, Listener, Patch, Repository, Result } from "@scale/foundation";
${neighbour ? `import type { ${owner} } from "${neighbour.from}";` : ""}

export interface ${name} extends Entity {
  readonly title: string;
  readonly state: "draft" | "open" | "closed";
  readonly amount: number;
  readonly labels: readonly string[];
  readonly ownerId: ${owner}["id"];
}

export interface Flagged${name} extends ${name} {
  readonly reason: string;
}

export type ${name}Command =
  | { kind: "rename"; title: string }
  | { kind: "charge"; amount: number }
  | { kind: "label"; labels: string[] }
  | { kind: "close" };

export interface ${name}Events<T extends ${name} = ${name}> {
  changed: Change<T>;
  failed: { id: string; error: Error };
}

export interface ${name}Query<Row> {
  where?: (item: ${name}) => boolean;
  select: (item: ${name}) => Row;
  onRow?: Listener<Row>;
}

export interface ${name}Formatter<T> {
  format(item: T): string;
}

export function patchFor${name}(item: ${name}, command: ${name}Command): Patch<${name}> {
  switch (command.kind) {
    case "rename":
      return { title: command.title.trim() };
    case "charge":
      return { amount: item.amount + command.amount };
    case "label":
      return { labels: [...new Set([...item.labels, ...command.labels])] };
    default:
      return { state: "closed" };
  }
}

export class ${name}Service<T extends ${name} = ${name}> {
  readonly events = new Emitter<${name}Events<T>>();
  private readonly cache = new Map<string, T>();

  constructor(
    private readonly items: Repository<T>,
    private readonly owners: Repository<${owner}>,
  ) {}

  async run(id: string, command: ${name}Command): Promise<Result<T>> {
    const before = this.cache.get(id) ?? (await this.items.find(id));
    if (!before) {
      const error = new Error(\`no such record: \${id}\`);
      this.events.emit("failed", { id, error });
      return { ok: false, error };
    }
    const after: T = { ...before, ...patchFor${name}(before, command), revision: before.revision + 1 };
    await this.items.save(after);
    this.cache.set(id, after);
    this.events.emit("changed", { before, after });
    return { ok: true, value: after };
  }

  query<Row>({ where = () => true, select, onRow }: ${name}Query<Row>): Row[] {
    const rows = [...this.cache.values()].filter(where).map(select);
    if (onRow) rows.forEach(onRow);
    return rows;
  }

  async activeOwners(): Promise<${owner}[]> {
    const ids = this.query({ where: (item) => item.state === "open", select: (item) => item.ownerId });
    const owners = await Promise.all(ids.map((id) => this.owners.find(id)));
    return owners.filter((owner): owner is ${owner} => owner !== undefined);
  }
}

export const describe${name} = flow(
  (item: ${name}) => ({ heading: item.title.toUpperCase(), count: item.labels.length }),
  ({ heading, count }) => \`\${heading} (\${count})\`,
);

export class ${name}Summary implements ${name}Formatter<${name}> {
  format(item: ${flaw === "method-bivariance" ? "Flagged" : ""}${name}): string {
    return describe${name}(item);
  }
}

export function totalsOf${name}(items: readonly ${name}[]) {
  return [...groupBy(items, (item) => item.state)]
    .map(([state, group]) => ({ state, total: group.reduce((sum, item) => sum + item.amount, 0) }))
    .sort((left, right) => right.total - left.total);
}

export function watch${name}(service: ${name}Service, log: Listener<string>): void {
  service.events
    .on("changed", (change: Change<${flaw === "function-bivariance" ? "Flagged" : ""}${name}>) => log(describe${name}(change.after)))
    .on("failed", ({ id, error }) => log(\`\${id}: \${error.message}\`));
}
`;
}
