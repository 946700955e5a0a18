// The wide type comes out of a conditional type, whose other branch gives inference a second candidate.
type Many<O> = readonly O[];
type Value<O, M extends boolean> = M extends true ? Many<O> : O | null;
declare function picker<O, M extends boolean = false>(props: { multi?: M; options: readonly O[]; onChange?: (next: Value<O, M>) => void }): void;
const choose = (picked: ‹string[]›«Many<string>») => picked.length;
picker({ multi: true, options: ["a"] as string[], onChange: choose });
export {};
