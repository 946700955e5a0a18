//! `bivar explain`, and what the supertype rule and the `sound` column say beyond `tests/semantics`.

use serde_json::json;

use crate::support::*;

fn stores() -> Repo {
    Repo::loose(&[
        ("sink.ts", "export interface Sink<U> {\n  accept: (value: U) => void;\n}\nexport interface Plain {}\n"),
        (
            "store.ts",
            "import type { Sink } from './sink';
export interface Store<T> {
  deep(): { inner(): T };
  read(): T;
  write(value: T): void;
  readonly sink: Sink<T>;
  cached: T;
  clone(): Store<T>;
  map<R>(change: (value: T) => R): R;
}",
        ),
    ])
}

#[test]
fn gives_each_mode_and_the_shortest_chain_for_each_direction() {
    let run = stores().run(&["explain", "Store"]).exits(0);
    let expected = "\
interface Store<T>  store.ts:2

Unsound: the compiler lets `Store<Sub>` be used as `Store<Super>`, since strictFunctionTypes is off (Store.sink).
Cure: `Store<in out T>` makes the compiler reject that.

T  loose: covariant  strict: invariant  methods: invariant  sound: invariant

  T comes out, which counts in every mode:
    Store.cached  store.ts:7
      | cached: T;

  T goes in, which counts in strict, methods and sound:
    Store.sink → as U of Sink  store.ts:6
      | readonly sink: Sink<T>;
    → Sink.accept → parameter value  sink.ts:2
      | accept: (value: U) => void;

  To make T covariant in strict, methods and sound, change:
    Store.sink → as U of Sink → Sink.accept → parameter value  store.ts:6

  To make T covariant in methods and sound, change:
    Store.write → parameter value  store.ts:5

  To make T covariant in sound, change:
    writing Store.cached  store.ts:7
";
    assert_eq!(run.stdout, expected);
}

#[test]
fn leads_with_what_the_compiler_overlooks_and_the_cure() {
    let text = "export interface Outlet<K, T> { key(): K; put(value: T): void }
export interface Mould<K> { made: K extends () => infer Made ? Made : never }
export interface Cell<T> { value: T }
export interface Source<T> { get(): T }
export interface Cured<in out T> { swap(value: T): T }
export type Either<T> = { put(value: T): void } | null;";
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", text)]);
    let lead = |name: &str| {
        repo.run(&["explain", name]).exits(0).stdout.lines().skip(2).take(2).collect::<Vec<_>>().join("\n")
    };
    for (name, why, cure) in [
        (
            "Outlet",
            "`Outlet<K, Sub>` be used as `Outlet<K, Super>`, since the parameters of methods",
            "`Outlet<K, in T>`",
        ),
        (
            "Mould",
            "`Mould<Super>` be used as `Mould<Sub>`, since it lets the type that a conditional",
            "`Mould<out K>`",
        ),
        ("Cell", "since it does not count writes (Cell.value)", "`Cell<in out T>`"),
        ("Either", "the parameters of methods", "cannot take the annotation"),
    ] {
        assert!(lead(name).contains(why) && lead(name).contains(cure), "{}", lead(name));
    }
    assert!(!lead("Source").contains("Unsound") && !lead("Cured").contains("Unsound"));
}

#[test]
fn a_builder_with_a_hundred_members_fits_a_screen() {
    let member = |at| format!("  step{at}(row: Row, key: Key, result: Out): Builder<Row, Key, Out>;\n");
    let members: String = (0..100).map(member).collect();
    let text = format!("export interface Builder<Row, Key, Out> {{\n  run(): [Row, Key, Out];\n{members}}}");
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", &text)]);
    let brief = repo.run(&["explain", "Builder"]).exits(0).prints("step0, step1, step2, step3 and 96 more").stdout;
    assert!(brief.lines().count() <= 40, "{brief}");
    repo.run(&["explain", "Builder", "--all"]).prints("Builder.step99 → parameter result");
}

#[test]
fn explains_methods_setters_and_unused_parameters() {
    stores().run(&["explain", "Store.map"]).prints("method map<R>").prints("parameter change → return type");
    let repo = Repo::loose(&[("a.ts", "interface Sets<T, U> {\n  set value(value: T);\n}")]);
    repo.run(&["explain", "Sets"])
        .prints("T comes out, which counts in every mode:\n    Sets.value  a.ts:2")
        .prints("T goes in, which counts in sound:\n    writing Sets.value")
        .prints("No member depends on U.");
}

#[test]
fn helps_with_names_that_are_ambiguous_unknown_or_not_generic() {
    let repo = stores();
    repo.run(&["explain", "Stroe"]).refuses("did you mean `Store`?");
    repo.run(&["explain", "Plain"]).refuses("has no type parameters");
    repo.run(&["explain", "missing.ts:3"]).refuses("not among the audited files");
    repo.write("other.ts", "export type Store<A> = () => A;");
    repo.run(&["explain", "Store"]).refuses("other.ts:1  Store\n  store.ts:2  Store");
    repo.run(&["explain", "other.ts:Store"]).prints("alias Store<A>");
    repo.run(&["explain", "store.ts:2"]).prints("interface Store<T>");
}

#[test]
fn a_merged_interface_is_not_ambiguous() {
    let repo =
        Repo::loose(&[("a.ts", "interface Box<T> { get(): T }"), ("b.ts", "interface Box<T> { put(a: T): void }")]);
    repo.run(&["explain", "Box"]).exits(0).prints("Box.put → parameter a  b.ts:1");
}

#[test]
fn explains_a_line_down_to_the_narrow_parameter() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING), ("b.ts", UNDECIDED_SITE)]);
    repo.run(&["explain", "a.ts:2:14"])
        .exits(0)
        .prints("error function-bivariance TS2322  a.ts:2:14")
        .prints("takes   word: string  a.ts:1")
        .prints("gets    value: string | number  a.ts:2");
    repo.run(&["explain", "a.ts:3"]).prints("There is no finding at a.ts:3.\nLines with findings: 2.");
    repo.run(&["explain", "b.ts:3"]).prints("is undecided");
}

#[test]
fn an_unresolved_type_hides_only_what_it_could_change() {
    let text = "import type { Lost, Gone } from 'not-installed';
export interface Hidden<T> { get(): T; lost(): Lost<T> }
export interface Clear<T> { get(options: Gone): T; other: Gone }
export interface Settled<T> { value: T; lost(): Lost<T> }";
    let repo = Repo::loose(&[("a.ts", text)]);
    let rows = &repo.audit(&[])["variance"];
    assert_eq!(column(rows, "/sound"), ["unknown", "covariant", "invariant"]);
    assert_eq!(column(rows, "/decided_by"), ["get", "get", "value"]);
    assert_eq!(rows[0]["reason"], "unresolved");
    repo.run(&["explain", "Hidden"]).prints("does not resolve hides the answer:\n    Hidden.lost → return type");
}

#[test]
fn a_supertype_is_a_warning_while_the_upcast_compiles() {
    let text = "declare class Holder<T> { held: T }\nexport class Relay<X> extends Holder<(value: X) => void> {}";
    let repo = Repo::loose(&[("a.ts", text)]);
    let finding = repo.audit(&[])["findings"][0].clone();
    assert_eq!([&finding["level"], &finding["line"]], [&json!("warning"), &json!(2)]);
    let chain = "`Relay<Sub>` to `Relay<Super>` and on to `Holder<(value: Super) => void>`";
    assert!(finding["message"].as_str().unwrap().contains(chain), "{finding}");
    repo.write("tsconfig.json", STRICT);
    assert_eq!(column(&repo.audit(&[])["findings"], "/level"), ["note"]);
}
