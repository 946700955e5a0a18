// @strict: true
// @allowUnreachableCode: false
// @noFallthroughCasesInSwitch: true
// Rare errors that the flag can add by changing a type. Each is found, or undecided with the code that the compiler gives.
type Changed<Off, On> = ((v: "a") => void) extends (v: string) => void ? Off : On;
declare namespace JSX {
  interface Element { type: string }
  interface ElementClass { render(): Element }
  interface ElementAttributesProperty { props: {} }
  interface ElementChildrenAttribute { children: {} }
  interface IntrinsicElements { box: { a?: number; children?: unknown } }
}

// Promises and thenables.
namespace n1 { class Q<T> { on: (v: T) => void = () => {}; then(this: Q<unknown>, done: (v: number) => void) {} } async function f(q: Q<string>) { await q; } }  // finding: function-bivariance TS1320
namespace n2 { class Q<T> { on: (v: T) => void = () => {}; then(this: Q<unknown>, done: (v: number) => void) {} } async function f(q: Q<string>) { return q; } }  // finding: function-bivariance TS1058
namespace n3 { class Q<T> { on: (v: T) => void = () => {}; then(this: Q<unknown>, done: (v: number) => void) {} } async function* f(q: Q<string>) { yield q; } }  // finding: function-bivariance TS1321
namespace n4 { class Q<T> { on: (v: T) => void = () => {}; then(this: Q<unknown>, done: (v: number) => void) {} } async function f(q: Promise<Q<string>>) { await q; } }  // finding: function-bivariance TS1320
namespace n5 { interface Q { then(done: Changed<(v: number) => void, number>): void } async function f(q: Q) { await q; } }  // undecided: TS1320
namespace n6 { interface Q { then(done: (v: Changed<1, Q>) => void): void } async function f(q: Q) { await q; } }  // undecided: TS1062

// Variables that may be unassigned.
namespace n7 { function f(c: boolean, v: any) { if (c) { var x: Changed<any, number> = v; } return x; } }  // undecided: TS2454
namespace n8 { function f(c: boolean, v: Changed<any, number>) { if (c) { var x = v; } return x; } }  // undecided: TS2454
namespace n9 { function f(c: number, v: Changed<any, number>) { switch (c) { case 1: let x = v; break; default: return x; } } }  // undecided: TS2454
namespace n10 { function f(v: Changed<any, number>) { try { var { x } = { x: v }; } catch {} return x; } }  // undecided: TS2454

// Members that are not visible or not there.
namespace n11 { class A { protected x = 1 } class B extends A { f(v: Changed<B, A>) { return v.x; } } }  // undecided: TS2446
namespace n12 { class A { protected x = 1 } class B extends A { f(v: Changed<B, A>) { const { x } = v; return x; } } }  // undecided: TS2446
namespace n13 { class A { protected x = 1 } class B extends A {} function f(this: Changed<A, object>, v: A) { return v.x; } }  // undecided: TS2445
namespace n14 { class A { #x = 1; f(v: Changed<A, B>) { return v.#x; } } class B { #x = 1; g() { return this.#x; } } }  // undecided: TS18013
namespace n15 { class A { get x() { return 1; } private set x(v) {} } function f(v: Changed<{ x: number }, A>) { v.x = 1; } }  // undecided: TS2341
namespace n16 { class A { get x() { return 1; } private set x(v) {} } function f(v: Changed<{ x: number }, A>) { v.x++; } }  // undecided: TS2341
namespace n17 { class A { #x = 1; f(v: Changed<object, number>) { return #x in v; } } }  // finding: function-bivariance TS2322
namespace n18 { class A { x: Changed<undefined, 1>; y: unknown; constructor() { this.y = this.x; this.x = null!; } } }  // undecided: TS2565
namespace n19 { const enum E { A } function f(v: Changed<{ A: 0 }, typeof E>) { return v; } }  // undecided: TS2475
namespace n20 { const enum E { A } function f(v: Changed<any, typeof E>, k: "A") { return v[k]; } }  // undecided: TS2476
namespace n21 { function f(v: Changed<any, typeof globalThis>) { return v.nothing; } }  // undecided: TS7017

// Calls.
namespace n22 { declare function mk(): Changed<(x: unknown) => void, (x: unknown) => asserts x>; const g = mk(); function f(x: unknown) { g(x); } }  // undecided: TS2775
namespace n23 { declare function mk(): Changed<(x: unknown) => void, (x: unknown) => asserts x>; function f(x: unknown) { mk()(x); } }  // undecided: TS2776
namespace n24 { function f(v: Changed<<T>() => void, Function>) { v<number>(); } }  // undecided: TS2347

// Conditions.
namespace n25 { function f(v: unknown) { if (v as Changed<boolean, void>) {} } }  // finding: function-bivariance TS1345
namespace n26 { function f(v: Changed<boolean, void>, w: unknown) { while ((w = v)) {} } }  // finding: function-bivariance TS1345
namespace n27 { function f(v: Changed<boolean, void>, c: boolean) { if (c ? v : v) {} } }  // finding: function-bivariance TS1345
namespace n28 { function f(this: Changed<boolean, void>) { if (this) {} } }  // finding: function-bivariance TS1345
namespace n29 { function f(v: (t: TemplateStringsArray) => Changed<boolean, void>) { for (; v``; ) {} } }  // finding: function-bivariance TS1345
namespace n30 { function f(v: Changed<boolean, void>) { do {} while (v satisfies unknown); } }  // finding: function-bivariance TS1345
namespace n31 { function* f(): Generator<1, void, Changed<boolean, void>> { if (yield 1) {} } }  // finding: function-bivariance TS1345
namespace n32 { function f(v: Changed<boolean, () => void>, c: boolean) { if (v || c) {} } }  // undecided: TS2774
namespace n33 { function f(v: Changed<boolean, () => void>, c: boolean) { if (v ?? c) {} } }  // undecided: TS2774
namespace n34 { function f<T extends Changed<boolean, () => void>>(v: T) { if (v) {} } }  // undecided: TS2774
namespace n35 { function f(v: { then: Changed<1, (done: () => void) => void> }) { if (v) {} } }  // undecided: TS2801

// `instanceof` and iteration.
namespace n36 { function f(v: { [Symbol.hasInstance](x: unknown): Changed<boolean, string> }, o: object) { return o instanceof v; } }  // undecided: TS2861
namespace n37 { function f(v: { [Symbol.hasInstance](x: 1): boolean; [Symbol.hasInstance](x: Changed<object, 2>): boolean }, o: object) { return o instanceof v; } }  // undecided: TS2860
namespace n38 { function f(v: Generator<1, void, Changed<unknown, string>>) { for (const x of v) {} } }  // undecided: TS2763
namespace n39 { function f(v: Generator<1, void, Changed<unknown, string>>) { return [...v]; } }  // undecided: TS2764
namespace n40 { function f(v: Generator<1, void, Changed<unknown, string>>) { const [x] = v; } }  // undecided: TS2765
namespace n41 { function f(v: Generator<1, void, Changed<unknown, string>>) { Math.max(...v); } }  // undecided: TS2764
namespace n42 { function f(v: { [Symbol.iterator](): { next(): Changed<IteratorResult<1>, { done: false }> } }) { for (const x of v) {} } }  // undecided: TS2490
namespace n43 { function f(v: { [Symbol.iterator](): { next(): IteratorResult<1>; return: Changed<any, 1> } }) { for (const x of v) {} } }  // undecided: TS2767
namespace n44 { function f(v: { [Symbol.iterator](...a: Changed<[], [1]>): Iterator<1> }) { for (const x of v) {} } }  // undecided: TS2488
namespace n45 { function f(v: Changed<Iterable<1>, Partial<Iterable<1>>>) { for (const x of v) {} } }  // finding: function-bivariance TS2488

// Computed names.
namespace n46 { declare const k: Changed<"b", "a">; const o = { a: 1, [k]: 2 }; }  // undecided: TS1117
namespace n47 { declare const k: Changed<"b", "a">; class A { a = 1; [k] = 2; } }  // undecided: TS2300
namespace n48 { declare const k: Changed<"b", "a">; interface I { a: 1; [k]: 2 } }  // undecided: TS2717
namespace n49 { declare const k: Changed<"b", "a">; type I = { a: 1; [k]: 2 }; }  // undecided: TS2717
namespace n50 { declare const k: Changed<"b", "prototype">; class A { static [k]() {} } }  // undecided: TS2699
namespace n51 { function f(v: Changed<{ b: 1 }, { a: 1 }>) { return { ...{ a: 1 }, a: 2, ...v }; } }  // finding: function-bivariance TS2783

// Bases.
namespace n52 { function M<T extends new (...a: Changed<any[], never[]>) => {}>(B: T) { return class extends B {}; } }  // undecided: TS2545
namespace n53 { function M<T extends Changed<new (...a: any[]) => {}, abstract new (...a: any[]) => {}>>(B: T) { return class extends B {}; } }  // undecided: TS2797
namespace n54 { interface K { new (a: 1): { a: 1 }; new (a: 2): Changed<{ a: 1 }, { b: 1 }> } declare const K: K; class A extends K {} }  // undecided: TS2510
namespace n55 { interface K { new (): Changed<{ a: 1 }, string> } declare const K: K; class A extends K {} }  // undecided: TS2509
namespace n56 { abstract class Z { abstract m(): void } interface K { new (): Changed<{}, Z> } declare const K: K; class A extends K {} }  // undecided: TS2515
namespace n57 { interface K { new (): Changed<{ m(): void }, {}> } declare const K: K; class A extends K { override m() {} } }  // undecided: TS4113
namespace n58 { class Z { m() {} } class Y { m = () => {} } declare const K: new () => Changed<Z, Y>; class A extends K { override m() {} } }  // undecided: TS2425
namespace n59 { class Z { constructor(...a: Changed<[], [1]>) {} } class A extends Z { constructor() { super(); } } }  // finding: function-bivariance TS2554
namespace n60 { class Z { m() {} } class Y { declare m: () => void } declare const K: new () => Changed<Z, Y>; class A extends K { n() { super.m(); } } }  // undecided: TS2855

// Code that is reached, or no longer is.
namespace n61 { function f(): Changed<void, never> {} }  // finding: function-bivariance TS2534
namespace n62 { declare function stop(): Changed<void, never>; function f() { stop(); return 1; } }  // undecided: TS7027
namespace n63 { declare function stop(): Changed<never, void>; function f(n: number) { switch (n) { case 1: stop(); case 2: break; } } }  // undecided: TS7029
namespace n64 { declare function stop(): Changed<void, never>; function f() { f(), stop(); return 1; } }  // undecided: TS7027
namespace n65 { declare const o: { stop(): { a: Changed<void, never> }["a"] }; function f() { o.stop(); return 1; } }  // undecided: TS7027
namespace n66 { function f(v: Changed<string, "a">) { switch (v) { case "a": return 1; } return 2; } }  // undecided: TS7027

// Functions.
namespace n67 { function* f(g: Changed<(x: 1) => void, any>) { g(yield 1); } }  // undecided: TS7057
namespace n68 { declare function run(g: Changed<() => Generator<1, void, 1>, unknown>): void; run(function* () { const x = yield 1; }); }  // undecided: TS7057
namespace n69 { declare function run(g: Changed<(...a: any[]) => void, Function>): void; run((a) => {}); }  // finding: function-bivariance TS7006
namespace n70 { declare function run(g: Changed<(this: Date) => void, () => void>): void; run(function () { this; }); }  // finding: function-bivariance TS2683
namespace n71 { function f<T extends Changed<any[], string>>(...a: T) {} }  // finding: function-bivariance TS2370
namespace n72 { function* f(): Changed<Iterable<1>, 1> {} }  // undecided: TS2322
namespace n73 { interface G extends Iterable<1> { [k: string]: unknown } function* f(): Generator<1> & Changed<{}, { a: 1 }> {} }  // undecided: TS2322
namespace n74 { interface G extends Iterable<1> { a?: Changed<1, 1>; next: Changed<unknown, 1> } function* f(): G {} }  // undecided: TS2322
namespace n75 { async function f(): Changed<Promise<void>, PromiseLike<void>> {} }  // undecided: TS1064
namespace n76 { async function f(): Promise<Changed<void, { then(x: number): void }>> { throw 1; } }  // undecided: TS1058

// Types that are too large, circular or malformed.
namespace n77 { type X = ((v: "a") => void) extends (v: string) => void ? 0 : X; }  // undecided: TS2456
namespace n78 { declare const x: ((v: "a") => void) extends (v: string) => void ? 0 : typeof x; }  // undecided: TS2502
namespace n79 { function f<T extends Changed<string, T>>() {} }  // undecided: TS2313
namespace n80 { type X = [...string[], ...Changed<[1], number[]>]; }  // undecided: TS1265
namespace n81 { type X = [...Changed<[1], number[]>, 1?]; }  // undecided: TS1266

// Declarations that have to agree.
namespace n82 { interface I<T extends Changed<1, 2>> {} interface I<T extends 1> {} }  // undecided: TS2428 TS2428
namespace n83 { interface I<T = Changed<1, 2>> {} interface I<T = 1> {} }  // undecided: TS2428 TS2428
namespace n84 { type X<T> = T extends [infer U extends Changed<1, 2>, infer U extends 1] ? U : 0; }  // undecided: TS2838 TS2838
namespace n85 { function f(a: 1) { var a: Changed<1, 2>; } }  // undecided: TS2403
namespace n86 { function f() { var a: { p: 1 }; var a: { p: Changed<1, 2> }; } }  // undecided: TS2403
namespace n87 { interface I { p: { q: 1 } } interface I { p: { q: Changed<1, 2> } } }  // undecided: TS2717
namespace n88 { interface I { p: (v: 1) => void } interface I { p: (v: Changed<1, 2>) => void } }  // undecided: TS2717
namespace n89 { function f() { var a: { p: 1 }; var a: Changed<{ p: 1 }, { readonly p: 1 }>; } }  // undecided: TS2403
namespace n90 { interface I { [k: Changed<string, boolean>]: 1 } }  // undecided: TS1268
namespace n91 { interface I { [k: Changed<number, string>]: 1; [j: string]: 1 } }  // undecided: TS2374 TS2374
namespace n92 { declare const n: Changed<number, string>; enum E { A = n } }  // undecided: TS18033

// `using`
namespace n93 { function f(r: { [Symbol.dispose](): void; on: Changed<1, 2> } | Changed<null, 1>) { using x = r; } }  // finding: function-bivariance TS2850
namespace n94 { function f(r: { [Symbol.dispose]: Changed<() => void, 1> }) { using x = r; } }  // finding: function-bivariance TS2850
namespace n95 { async function f(r: { [Symbol.asyncDispose]: Changed<() => Promise<void>, 1> }) { await using x = r; } }  // finding: function-bivariance TS2851
namespace n96 { function f(r: { [Symbol.dispose]: Changed<() => void, 1> }) { using /* the */ x = r; } }  // finding: function-bivariance TS2850

// Writing and deleting.
namespace n97 { function f(v: Changed<{ a: 1 }, { readonly a: 1 }>) { [v.a] = [1]; } }  // finding: function-bivariance TS2540
namespace n98 { function f(v: Changed<{ a: 1 }, { readonly a: 1 }>) { for (v.a of [1] as const) {} } }  // finding: function-bivariance TS2540
namespace n99 { function f(v: Changed<{ a?: 1 }, { readonly a?: 1 }>) { delete v["a"]; } }  // undecided: TS2704
namespace n100 { function f(v: Changed<{ [k: string]: 1 }, { readonly [k: string]: 1 }>) { delete v.a; } }  // undecided: TS2542
namespace n101 { function f(v: Changed<{ [k: string]: 1 }, { readonly [k: string]: 1 }>, k: string) { delete v[k]; } }  // undecided: TS2542
namespace n102 { function f(v: Changed<{ a: 1; b: 1 }, { a: 1; readonly b: 1 }>, k: "a" | "b") { v[k] = 1; } }  // finding: function-bivariance TS2540
namespace n103 { function f(v: Changed<{ a: 1; b: 1 }, { a: 1 }>, k: "a" | "b") { const { [k]: x } = v; } }  // undecided: TS2339
namespace n104 { function f(v: { a: Changed<1, undefined> }, x: 1) { ({ a: x } = v); } }  // finding: function-bivariance TS2322
namespace n105 { function f(v: { a: Changed<{ b: 1 }, {}> }, x: unknown) { ({ a: { b: x } } = v); } }  // undecided: TS2339
namespace n106 { function f(v: { a: Changed<{}, null> }) { const { a: {} } = v; } }  // finding: function-bivariance TS2531
namespace n107 { function f(v: Changed<[1], []>) { const [...[a]] = v; } }  // finding: function-bivariance TS2493
namespace n108 { class A { readonly a = 1; constructor() {} } class B { constructor(this_: Changed<{ a: 1 }, A>) { this_.a = 1; } } }  // finding: function-bivariance TS2540

// Other expressions.
namespace n109 { function f(v: Changed<new () => {}, (new () => {}) | (abstract new () => {})>) { new v(); } }  // finding: function-bivariance TS2511
namespace n110 { class P { private constructor() {} } function f(v: Changed<new () => P, typeof P>) { new v(); } }  // undecided: TS2673
namespace n111 { function f(v: Changed<any, symbol>) { return `${v}`; } }  // finding: function-bivariance TS2731
namespace n112 { function f(k: Changed<string, number>, o: object) { for (k in o) {} } }  // undecided: TS2405
namespace n113 { function f(v: Changed<number, bigint>) { return +v; } }  // undecided: TS2736
namespace n114 { function f<T extends Changed<number, bigint>>(v: T) { return +v; } }  // undecided: TS2736

// Decorators and JSX.
namespace n115 { declare const d: (v: any, c: any) => Changed<void, 1>; @d class A {} }  // finding: function-bivariance TS1270
namespace n116 { declare const V: () => Changed<JSX.Element, 1>; <V />; }  // finding: function-bivariance TS2786
namespace n117 { declare const V: new () => Changed<JSX.ElementClass & { props: {} }, JSX.Element & { props: {} }>; <V />; }  // finding: function-bivariance TS2786
namespace n118 { declare const V: () => Changed<JSX.Element, JSX.ElementClass>; <V />; }  // finding: function-bivariance TS2786
namespace n119 { declare const V: Changed<"box", "nothing">; <V />; }  // undecided: TS2339 TS2604
namespace n120 { declare const V: (p: { children: Changed<string[], string> }) => JSX.Element; <V>{"a"}{"b"}</V>; }  // finding: function-bivariance TS2322
namespace n121 { declare const v: Changed<1[], 1>; <box>{...v}</box>; }  // undecided: TS2609
namespace n122 { declare const v: Changed<{}, { a: 1 }>; <box a={1} {...v} />; }  // finding: function-bivariance TS2783
namespace n123 { declare const V: Changed<() => JSX.Element, undefined | (() => JSX.Element)>; <V />; }  // undecided: TS2604

// Signatures and classes.
namespace n124 { function f(v: Changed<<T>() => void, () => void>) { return v<1>; } }  // undecided: TS2635
namespace n125 { function f(x: Changed<string | number, number>): x is string { return true; } }  // finding: function-bivariance TS2677
namespace n126 { function f(x: 1): asserts x is Changed<1, 2> {} }  // finding: function-bivariance TS2677
namespace n127 { class A { constructor(x: Changed<1, 2>); constructor(x: 1) {} } }  // finding: function-bivariance TS2394
namespace n128 { class A { static [k: string]: Changed<unknown, 1>; static a = ""; } }  // finding: function-bivariance TS2411
namespace n129 { class A { constructor(public p: Changed<1, "">) {} [k: string]: 1 } }  // finding: function-bivariance TS2411
namespace n130 { class A { p?: Changed<1, 2> } class B extends A { constructor(public override p: 1) { super(); } } }  // finding: function-bivariance TS2415
namespace n131 { class A { accessor p: Changed<undefined, 1>; } }  // undecided: TS2564
namespace n132 { class A { static p: Changed<1, 2> = 1; } }  // finding: function-bivariance TS2322

// Generic and evolving values.
namespace n133 { function f(v: Changed<1, never>) { const a = []; const n = a.push(v); return a; } }  // undecided: TS7034 TS7005
namespace n134 { function f(v: Changed<1, never>) { const a = []; a[0] = v; return a; } }  // undecided: TS7034 TS7005
namespace n135 { function f(v: Changed<{ a: 1 }, {}>) { for (const { a } of [v]) {} } }  // finding: function-bivariance TS2339
namespace n136 { function f<T extends Changed<object, string>>(v: T) { const { ...r } = v; } }  // finding: function-bivariance TS2700
namespace n137 { function f<T extends Changed<object, string>>(v: T) { return v instanceof Date; } }  // finding: function-bivariance TS2358
namespace n138 { function f<T extends Changed<{ a: 1 }, { readonly a: 1 }>>(v: T) { v.a = 1; } }  // finding: function-bivariance TS2540
namespace n139 { function f(v: Changed<0, 1>) { return v === 0 ? v : v satisfies never; } }  // finding: function-bivariance TS2367; finding: function-bivariance TS1360
namespace n140 { function f(v: Promise<Changed<1, 2>>) { return v as Promise<1>; } }  // finding: function-bivariance TS2352
namespace n141 { function f(v: Changed<1, void>) { return v || 1; } }  // finding: function-bivariance TS1345
namespace n142 { function f(v: Changed<string, unknown>) { switch (v) { case 1 as any: return v.length; } } }  // finding: function-bivariance TS18046

// The `this` of a call that is not written as one, and types that need themselves.
namespace n143 { type N = (v: "a") => void; function* f(g: Generator<1, void, (v: string) => void>): Generator<1, void, N> { yield* g; } }  // undecided: TS2766
namespace n144 { declare const o: { on: (v: "a") => void; d(this: { on: (v: string) => void }, a: any, b: any): void }; class A { @o.d m() {} } }  // finding: function-bivariance TS1241
namespace n145 { declare const K: { on: (v: "a") => void; [Symbol.hasInstance](this: { on: (v: string) => void }, v: unknown): boolean }; K instanceof K; }  // undecided: TS2860
namespace n146 { type A<out T> = Changed<{ a: 1 }, string>; }  // undecided: TS2637
namespace n147 { declare function g(f: (v: string) => void): 1; declare function g<T>(f: (v: "a") => T): T; const y = g((v: "a") => y); }  // undecided: TS7022 TS7024

// No test narrows a method, though one narrows a property.
namespace method { function f(job: Changed<{ run: 0 | 1 }, { run(): void }>) { if (!job.run) job.run.valueOf(); } }
namespace property { function f(job: Changed<{ run: 0 | 1 }, { run: () => void }>) { if (!job.run) job.run.valueOf(); } }  // finding: function-bivariance TS2339
