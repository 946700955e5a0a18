export * from "./channels";
export * from "./receipts";
export * from "./templates";
