import type { Entity, Money } from "@shop/core";

export interface Product extends Entity {
  readonly title: string;
  readonly price: Money;
}

export interface Subscription extends Product {
  readonly months: number;
}

export function isSubscription(product: Product): product is Subscription {
  return "months" in product;
}
