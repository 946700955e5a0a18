// The `undefined` comes from the `?`.
interface Waiter<V> { settle: (value‹?›: V | PromiseLike<V>) => void }
const waiting: Waiter<number>[] = [];
export const answer = new Promise<number>(settle => {
  waiting.push({ settle });
});
export const reply = (n: number) => waiting.forEach(waiter => waiter.settle(n));
