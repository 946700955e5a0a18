//! Code that is far deeper, longer or wider than real code gets through the checker, and never passes as clean.

use serde_json::Value;

use crate::support::{Repo, column};

/// Wherever a `Narrow` is used as a `Wide`, there is a finding.
const PRELUDE: &str = "type Wide = (x: string | number) => void; type Narrow = (x: string) => void;
declare const n: Narrow; declare function take(w: Wide): void; declare function id<T>(x: T): T; export {};\n";

/// Just under the limit on nesting.
const DEEP: usize = 3_900;
const LONG: usize = 20_000;

/// Past the depth at which the checker gives up.
const LINKS: usize = 4_000;

/// Enough for work that doubles at each step never to end.
const DOUBLINGS: usize = 60;

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

/// Repeats `link` with `$new` counting up from 1, and `$old` one behind.
fn chain(first: &str, link: &str, count: usize, last: &str) -> String {
    let links = (1..=count).map(|at| link.replace("$new", &at.to_string()).replace("$old", &(at - 1).to_string()));
    [first, &links.collect::<String>(), &last.replace("$last", &count.to_string())].concat()
}

fn audit(sources: &[String]) -> Value {
    let repo = Repo::loose(&[]);
    for (index, source) in sources.iter().enumerate() {
        repo.write(&format!("{index}.ts"), [PRELUDE, source].concat());
    }
    let report = repo.audit(&[]);
    assert_eq!(report["problems"], Value::Array(Vec::new()));
    report
}

/// The last line of each source holds one unsound site, which has to be a finding or undecided.
#[track_caller]
fn assert_never_clean(sources: &[String]) {
    let report = audit(sources);
    let rows = || ["findings", "undecided"].into_iter().flat_map(|table| report[table].as_array().unwrap());
    for (index, source) in sources.iter().enumerate() {
        let (file, line) = (format!("{index}.ts"), PRELUDE.lines().count() + source.lines().count());
        assert!(rows().any(|row| row["file"] == file && row["line"] == line), "source {index} passes as clean");
    }
}

#[test]
fn deep_nesting() {
    let boxed = |core| nest("Box<", core, ">", DEEP);
    assert_never_clean(&[
        format!("take({})", nest("(", "n", ")", DEEP)),
        format!("interface Box<T> {{ v: T }} declare const s: {};\nconst w: {} = s", boxed("Narrow"), boxed("Wide")),
        format!("const s = {};\ntake(s{})", nest("{v:", "n", "}", DEEP), ".v".repeat(DEEP)),
        format!("const s = {};\ntake(s{})", nest("()=>", "n", "", DEEP), "()".repeat(DEEP)),
        format!(
            "interface R {{ r: R, f: Narrow }} declare const s: R; const {} = s;\ntake(f)",
            nest("{r:", "{f}", "}", DEEP)
        ),
    ]);
}

#[test]
fn long_expressions() {
    let sum = "+1".repeat(LONG);
    assert_never_clean(&[
        format!("declare function both<T>(k: T, w: Wide): void;\nboth(1{sum}, n)"),
        format!("enum E {{ A = 1{sum} }}\nconst w: [E, Wide] = [E.A, n]"),
        format!("const w: [string, Wide] = [`${{1{sum}}}`, n]"),
        format!("interface R {{ r: R, f: Narrow }} declare const s: R;\ntake(s{}.f)", ".r".repeat(LONG)),
        format!("take(n{})", "&&n".repeat(LONG)),
    ]);
}

#[test]
fn long_chains_of_declarations() {
    let use_last = "declare const s: A$last;\ntake(s.f)";
    assert_never_clean(&[
        chain("type A0 = { f: Narrow };", "type A$new = A$old;", LINKS, use_last),
        chain("interface A0 { f: Narrow }", "interface A$new extends A$old {}", LINKS, use_last),
        chain("class A0 { f = n }", "class A$new extends A$old {}", LINKS, use_last),
        chain("const a0 = n;", "const a$new = a$old;", LINKS, "\ntake(a$last)"),
    ]);
}

#[test]
fn work_that_doubles_at_each_step() {
    let diamond = "interface A$new extends A$old, B$old {} interface B$new extends A$old, B$old {}";
    let accepts = |ty| format!("declare const s: (x: {ty}) => void;\nconst w: (x: string) => void = s");
    assert_never_clean(&[
        chain("interface A0 { f: Narrow } interface B0 {}", diamond, DOUBLINGS, "declare const s: A$last;\ntake(s.f)"),
        chain("const a0 = 'a';", "const a$new = `${a$old}${a$old}`;", DOUBLINGS, &accepts("typeof a$last")),
        chain("enum E { a0 = 'a',", "a$new = a$old + a$old,", DOUBLINGS, &format!("}} {}", accepts("E.a$last"))),
        chain("type A0 = 'a';", "type A$new = `${A$old}${A$old}`;", DOUBLINGS, &accepts("A$last")),
        chain(
            "const a0 = 1;",
            "const a$new = a$old + a$old;",
            DOUBLINGS,
            "\nconst w: [string, Wide] = [`${a$last}`, n]",
        ),
        chain("declare const s: { f: Narrow }", "& ({ a$new: 1 } | { b$new: 1 })", DOUBLINGS, ";\ntake(s.f)"),
    ]);
}

#[test]
fn wide_types() {
    assert_never_clean(&[
        chain("const s = [", "{ k$new: 1, f: n },", LONG, "];\ntake(s[0].f)"),
        chain("declare const s: { f: Narrow }", "& { k$new: 1 }", LONG, ";\ntake(s.f)"),
        chain("declare const s: Narrow", "| ((x: string, k$new?: 1) => void)", LINKS, ";\ntake(s)"),
    ]);
    let report = audit(&[chain("declare function f<T0", ", T$new", 300, ">(x: T0): void")]);
    // The first row is that of `id`.
    assert_eq!(column(&report["variance"], "/strict")[1..], vec!["unknown"; 301]);
}

#[test]
fn types_that_expand_without_end() {
    let bodies = [
        "{ next: X<X<T>>, f: (x: T) => void }",
        "T extends any ? X<[T]> : never",
        "T extends any[] ? X<[...T, ...T]> : X<[T]>",
        "T extends string ? X<`${T}${T}`> : X<'a'>",
        "{ [K in keyof X<T[]>]: T }",
        "[X<[T, T]>, (x: T) => void]",
    ];
    let source = |body| format!("type X<T> = {body}; declare const s: X<string>;\nconst w: X<string | number> = s");
    assert_never_clean(&bodies.map(source));
}

#[test]
fn circular_and_faulty_declarations() {
    let sources = [
        "interface A extends B { f: Narrow } interface B extends A {} declare const a: A; take(a.f)",
        "function f<T extends U, U extends T>(x: T) { take(x) } take(n)",
        "interface I<T = U, U = T> { f: T } declare const i: I; take(i.f); take(n)",
        "type X<T> = { [K in { [P in keyof X<T>]: T }]: T }; declare const x: X<1>; take(x); take(n)",
        "type X<T> = { [K in keyof Partial<X<T>>]: 1 }; interface I<T> { a: X<X<T>> } take(n)",
        "type X<T> = { [K in keyof T as T]: 1 } extends (any extends T ? X<T> : X<T>) ? T : X<X<T>>; take(n)",
        "import a = b; import b = a; take(a); take(n)",
        "declare global { interface Array<Extra> { extra: Extra } } take(n)",
    ];
    assert_eq!(audit(&sources.map(str::to_owned))["summary"]["findings"]["function-bivariance"], sources.len());
}

#[test]
fn a_long_run_of_plain_calls_is_decided() {
    let header = "declare function on(listener: () => void): void;\ndeclare const handler: () => void;\n";
    let report = audit(&[header.to_owned() + &"on(handler);\n".repeat(6_000)]);
    assert_eq!([&report["undecided"], &report["problems"]], [&serde_json::json!([]); 2]);
}
