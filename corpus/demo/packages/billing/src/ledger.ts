import type { EventBus } from "@shop/core";
import type { InvoiceEvent } from "./invoice";

/** What each customer owes, kept up to date from invoice events. */
export class Ledger {
  private readonly balances = new Map<string, number>();

  constructor(bus: EventBus) {
    const book = (sign: 1 | -1) => (event: InvoiceEvent) => {
      const { customer, total } = event.invoice;
      this.balances.set(customer, this.balanceOf(customer) + sign * total.cents);
    };
    bus.subscribe("invoice.issued", book(1));
    bus.subscribe("invoice.paid", book(-1));
    bus.subscribe("invoice.refunded", book(1));
    bus.subscribe("invoice.cancelled", book(-1));
    bus.subscribe("year.closed", () => this.balances.clear());
  }

  balanceOf(customer: string): number {
    return this.balances.get(customer) ?? 0;
  }
}
