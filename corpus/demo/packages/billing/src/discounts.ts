import type { Product, Subscription } from "@shop/catalog";
import type { Invoice } from "./invoice";

export interface Discount<Line> {
  readonly code: string;
  readonly centsOff: (line: Line) => number;
}

const welcome: Discount<Product> = {
  code: "WELCOME",
  centsOff: (product) => Math.round(product.price.cents / 10),
};

const freeMonth: Discount<Subscription> = {
  code: "FREEMONTH",
  centsOff: (subscription) => Math.round(subscription.price.cents / subscription.months),
};

const discounts: Discount<Product>[] = [welcome, freeMonth];

export function centsOff(invoice: Invoice, code: string): number {
  const discount = discounts.find((candidate) => candidate.code === code);
  return invoice.lines.reduce((sum, line) => sum + (discount?.centsOff(line) ?? 0), 0);
}
