export interface Entity {
  readonly id: string;
}

export interface Store<Item extends Entity> {
  find(id: string): Item | undefined;
  all(): readonly Item[];
  save(item: Item): void;
}

export class MemoryStore<Item extends Entity> implements Store<Item> {
  private readonly items = new Map<string, Item>();

  find(id: string): Item | undefined {
    return this.items.get(id);
  }

  all(): readonly Item[] {
    return [...this.items.values()];
  }

  save(item: Item): void {
    this.items.set(item.id, item);
  }
}

/** Puts a bare record under `id`, so that the id is never handed out again. */
export function reserveId(store: Store<Entity>, id: string): void {
  store.save({ id });
}
