export type Path<T> = T extends any ? { node: T } : never;
