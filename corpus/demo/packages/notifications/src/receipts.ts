import type { InvoiceEvent } from "@shop/billing";
import type { EventBus } from "@shop/core";
import type { Channel } from "./channels";
import { receipt } from "./templates";

export function sendReceipts(bus: EventBus, channel: Channel, report: (problem: string) => void): () => void {
  return bus.subscribe("invoice.paid", (event: InvoiceEvent) => {
    channel
      .send({ recipient: event.invoice.customer, body: receipt.render(event.invoice) })
      .catch((error: Error) => report(error.message));
  });
}
