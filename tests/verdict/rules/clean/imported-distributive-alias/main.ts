import type { Path } from "./path";
interface Cat { kind: "cat" }
interface Dog { kind: "dog" }
declare function visit<T>(path: Path<T>): T;
declare const pet: Path<Cat | Dog>;
export const visited = visit(pet);
