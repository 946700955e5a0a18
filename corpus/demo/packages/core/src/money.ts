export interface Money {
  readonly cents: number;
  readonly currency: "EUR" | "USD";
}

export function formatMoney({ cents, currency }: Money): string {
  return `${(cents / 100).toFixed(2)} ${currency}`;
}
