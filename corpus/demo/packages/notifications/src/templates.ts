import type { Invoice } from "@shop/billing";
import { formatMoney, Slot } from "@shop/core";

/** The wording of one message, which support staff can replace without a release. */
export class Template<Data> extends Slot<(data: Data) => string> {
  render(data: Data): string {
    return this.get()(data);
  }
}

export const receipt = new Template<Invoice>((invoice) => `We received ${formatMoney(invoice.total)}. Thank you.`);
