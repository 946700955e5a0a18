// The narrow `this` steers what `call` infers, so the error lands on its argument.
interface Cell<V> { value: V; dirty: boolean; watchers: string[] }
function markDirty(this: Cell<string« | null»>) { this.dirty = true; notify.call(this); }
function notify(this: Cell<string« | null»>) { this.watchers.length = 0; }
export function clear(this: Cell<string | null>) {
  markDirty.call(this);
}
