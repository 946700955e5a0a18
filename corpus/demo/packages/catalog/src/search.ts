import type { Entity, Store } from "@shop/core";
import { isSubscription, type Product, type Subscription } from "./product";

export type Comparer<Item> = (left: Item, right: Item) => number;

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly total: number;
}

const byId: Comparer<Entity> = (left, right) => left.id.localeCompare(right.id);
const byPrice: Comparer<Product> = (left, right) => left.price.cents - right.price.cents;

export function search(products: Store<Product>, words: string, order: Comparer<Product> = byId): Page<Product> {
  const matches = products.all().filter((product) => product.title.includes(words));
  return { items: matches.sort(order).slice(0, 20), total: matches.length };
}

export function cheapestSubscriptions(products: Store<Product>): Subscription[] {
  return products.all().filter(isSubscription).sort(byPrice);
}
