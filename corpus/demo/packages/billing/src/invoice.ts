import type { Product } from "@shop/catalog";
import { reserveId, type DomainEvent, type Entity, type Money, type Store } from "@shop/core";

export interface Invoice extends Entity {
  readonly customer: string;
  readonly lines: readonly Product[];
  readonly total: Money;
}

export interface InvoiceEvent extends DomainEvent {
  readonly invoice: Invoice;
}

export function voidInvoiceNumber(invoices: Store<Invoice>, invoiceNumber: string): void {
  reserveId(invoices, invoiceNumber);
}

export function outstandingCents(invoices: Store<Invoice>): number {
  return invoices.all().reduce((sum, invoice) => sum + invoice.total.cents, 0);
}
