export * from "./discounts";
export * from "./invoice";
export * from "./ledger";
