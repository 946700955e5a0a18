// Each use is consistent in itself, and the uses differ.
interface Item { id: string }
interface PricedItem extends Item { price: number }
export interface PickerProps«<T extends Item = Item>» {
  items: ‹Item›«T»[];
  isPicked: (item: ‹Item›«T») => boolean;
  onPick: (item: ‹Item›«T») => void;
}
function picker«<T extends Item>»({ items, isPicked, onPick }: PickerProps«<T>») {
  const picked: ‹Item›«T»[] = items.filter(isPicked);
  picked.forEach(onPick);
}
declare const priced: PricedItem[], plain: PickerProps;
declare function useSelection<T extends Item>(items: T[]): { has: (item: T) => boolean; flip: (item: T) => void; all: T[] };
const selection = useSelection(priced);
export const total = selection.all.map(item => item.price);
picker({
  items: priced,
  isPicked: selection.has,
  onPick: selection.flip,
});
picker(plain);
