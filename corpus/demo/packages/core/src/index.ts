export * from "./events";
export * from "./money";
export * from "./observable";
export * from "./store";
