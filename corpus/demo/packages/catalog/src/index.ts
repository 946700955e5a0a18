export * from "./product";
export * from "./search";
