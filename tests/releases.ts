// Lines that the flag breaks under some releases of TypeScript only: `before` a release, or `since` one.
// `cargo test` holds bivar to the marks, and `corpus/oracle/releases.mjs` holds each compiler to them.
declare function feed<T>(value: T): (take: (value: T) => void) => void;
declare const shout: (word: string) => void, loose: any;

export function unlistedProperty(box: object) {
  if ("size" in box) feed(box)((sized: { size: unknown }) => {});  // before 4.9
}

enum Level { Low }
feed<0 | 5>(0)((level: Level) => {});  // since 5.0

declare function resultOf<F extends () => undefined | void>(run: F): { result: ReturnType<F> };
feed(resultOf(() => {}).result)((nothing: undefined) => {});  // before 6.0

export interface Hook { get run(): (word: string) => void; set run(value: (word: string | null) => void) }  // before 5.1

export function booleans(word: string | null) {
  switch (true) {
    case word !== null:
      feed(word)(shout);  // before 5.3
  }
  if ((word !== null) === true) feed(word)(shout);  // before 5.3
}

declare const Word: { new (): {}; [Symbol.hasInstance](value: unknown): value is { text: string } };
export function hasInstance(value: {}) {
  if (value instanceof Word) feed(value)((word: { text: string }) => {});  // before 5.3
}

export function closures(word: string | null, fixed: string | null) {
  word ??= "";
  let local = fixed;
  if (local === null || fixed === null) return;
  [0].forEach(() => feed(word)(shout));  // before 5.4
  [0].forEach(() => feed(local)(shout));  // before 5.4
  [0].forEach(() => feed(fixed)(shout));
}

export function predicates(words: (string | null)[]) {
  words.filter((word) => word !== null).map(shout);  // before 5.5
  words.filter((word): word is string => word !== null).map(shout);
}

export function constantKeys(words: Record<string, string | null>, key: string) {
  if (words[key] !== null) feed(words[key])(shout);  // before 5.5
  if (words["first"] !== null) feed(words["first"])(shout);
}

declare function agreed<T>(value: T, take: (value: T) => void): T;
feed(agreed({ word: loose }, (box: { word: string | null }) => {}).word)(shout);  // before 5.6

export function branches(flag: boolean): (word: string | null) => void {
  return flag ? loose : shout;  // since 5.8
}

declare function pair<T>(parts: { use(value: T): void; make(): T }): void;
pair({ use(word) { feed(word)(shout); }, make() { return "a"; } });  // before 6.0
