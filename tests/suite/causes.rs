//! Causes: the edit that each finding is traced to, and that making it clears what the cause claims.

use serde_json::{Value, json};

use crate::support::*;

struct Case {
    repo: Repo,
    report: Value,
}

impl Case {
    fn of(repo: Repo) -> Case {
        Case { report: repo.audit(&[]), repo }
    }

    fn fixture(name: &str) -> Case {
        let repo = Repo::copy_of(&format!("tests/fixtures/causes/{name}"));
        repo.write("tsconfig.json", LOOSE);
        Case::of(repo)
    }

    fn source(text: &str) -> Case {
        Case::of(Repo::loose(&[("main.ts", text)]))
    }

    fn rows(&self, table: &str) -> Vec<Value> {
        let rows = self.report[table].as_array().unwrap().iter();
        rows.filter(|row| row["rule"] == "function-bivariance").cloned().collect()
    }

    /// There is one cause, of this many findings. `edits` has the line and the code of each place to edit.
    #[track_caller]
    fn has_cause(self, findings: usize, edits: &[(usize, &str)]) -> Case {
        let causes = self.rows("causes");
        assert_eq!(column(&json!(causes), "/findings"), [findings], "{causes:#?}");
        let code = |edit: &Value| {
            let [line, start, end] = ["line", "column", "end_column"].map(|key| edit[key].as_u64().unwrap() as usize);
            let text = self.repo.read(edit["file"].as_str().unwrap());
            (line, text.lines().nth(line - 1).unwrap()[start - 1..end - 1].to_owned())
        };
        let found: Vec<(usize, String)> = causes[0]["edits"].as_array().unwrap().iter().map(code).collect();
        assert_eq!(json!(found), json!(edits), "{causes:#?}");
        self
    }

    /// `field` is a table and a field of its first row.
    #[track_caller]
    fn says(self, field: &str, text: &str) -> Case {
        let (table, field) = field.split_once('.').unwrap();
        let said = self.rows(table)[0][field].as_str().unwrap().to_owned();
        assert!(said.contains(text), "{said}");
        self
    }

    #[track_caller]
    fn clears_with(self, replacements: &[(&str, &str)]) {
        let text = replacements.iter().fold(self.repo.read("main.ts"), |text, (old, new)| text.replace(old, new));
        self.repo.write("main.ts", text);
        let after = Case::of(self.repo);
        assert_eq!(after.rows("findings"), [] as [Value; 0]);
        assert_eq!(after.report["summary"]["standing_errors"], 0);
    }
}

#[test]
fn the_callback_behind_an_operator() {
    Case::fixture("operator-callback")
        .has_cause(1, &[(6, "string")])
        .says("findings.message", "comes from `name` in the callback of `convert`")
        .says("causes.next_step", "`name`")
        .clears_with(&[("name: string) => name.length", "name: string | null) => name?.length")]);
}

#[test]
fn a_type_argument_that_nothing_gives() {
    Case::fixture("missing-type-argument")
        .has_cause(1, &[(4, "load(key)")])
        .says("causes.next_step", "`load<Saved<T>>`")
        .clears_with(&[("load(key)", "load<Saved<T>>(key)")]);
}

#[test]
fn the_overload_that_bivariance_chose() {
    Case::fixture("wrong-overload")
        .has_cause(1, &[(12, "SignedIn")])
        .says("findings.target", "Handler")
        .says("findings.message", "may lack `member`")
        .clears_with(&[("request: SignedIn", "request: Incoming")]);
}

#[test]
fn a_this_type() {
    Case::fixture("this-type")
        .has_cause(1, &[(1, "this")])
        .says("causes.title", "`self` in `Shape.announce` takes `this`")
        .says("causes.next_step", "Write `Shape` in place of `this`")
        .clears_with(&[("self: this", "self: Shape")]);
}

#[test]
fn the_member_that_makes_a_cycle_of_classes_invariant() {
    let parameter = r#"T | Partial<Omit<T, "id">>"#;
    Case::fixture("class-cycle")
        .has_cause(4, &[(3, parameter)])
        .says("causes.title", "`Shelf.add` makes `Shelf` invariant")
        .says("causes.next_step", "Give `add` in `Shelf` the type of a method (main.ts:3)")
        .clears_with(&[(&format!("add: (item: {parameter}) => T"), &format!("add(item: {parameter}): T"))]);
}

#[test]
fn two_types_of_one_name() {
    Case::fixture("same-name")
        .has_cause(2, &[(4, "new api.Feed(rows)"), (7, "new ListFeed(rows)")])
        .says("findings.message", r#"accepts only `import("main").Row` but may be given `import("api").Row`"#)
        .says("causes.next_step", "`Feed<api.Row>`")
        .clears_with(&[("Feed(rows)", "Feed<api.Row>(rows)")]);
}

#[test]
fn a_wrong_annotation_shows_no_marker_type() {
    let case = Case::fixture("wrong-annotation")
        .has_cause(1, &[(1, "out T")])
        .says("findings.message", "`T` of `Keeper` is marked `out`, but goes in through `use`.");
    let text = json!([case.rows("findings"), case.rows("causes")]).to_string();
    assert!(!text.contains("Sub") && !text.contains("Super"), "{text}");
    case.clears_with(&[("out T", "in out T")]);
}

#[test]
fn every_argument_that_fails() {
    let inline = ["a", "b", "c"].map(|name| format!("CheckedVisit<{{ {name}: 1 }}>"));
    Case::fixture("second-argument")
        .has_cause(3, &[(5, "CheckedVisit"), (7, &inline[0]), (8, &inline[1]), (9, &inline[2])])
        .says("findings.next_step", "Widen `visit` in `check` from `CheckedVisit` to `Visit`, with 1 other edit")
        .clears_with(&[
            (": CheckedVisit)", ": Visit)"),
            (&inline[0], "Visit"),
            (&inline[1], "Visit"),
            (&inline[2], "Visit"),
        ]);
}

#[test]
fn every_parameter_that_fails() {
    Case::fixture("second-parameter")
        .has_cause(1, &[(5, "{ total: number }"), (5, r#""quick""#)])
        .says("findings.message", "(and 1 more parameter)")
        .clears_with(&[(r#"{ total: number }, mode: "quick""#, r#"object, mode: "full" | "quick""#)]);
}

#[test]
fn one_mismatch_in_many_places_is_one_cause() {
    let case = Case::fixture("same-edit-repeated")
        .has_cause(3, &[(4, "ListReply"), (5, "ListReply"), (6, "ListReply")])
        .says("causes.next_step", "lists 2 more edits");
    case.clears_with(&[("Promise<Reply>", "Promise<ListReply>")]);
}

/// `Store` has two members that take `T` in. Under the flag `find` infers its constraint, so `pages` is a knock-on.
const MODELS: &str = "\
declare class Store<T extends Model> { all: T[]; add: (item: T) => void; remove: (item: T) => void }
declare class Model { id: string; store: Store<Model> }
declare class Book extends Model { pages: number; store: Store<Book> }
declare function find<T extends Model>(kind: new () => T): T;
export const pages = find(Book).pages;
";

#[test]
fn one_type_argument_gives_way_to_many_members_and_clears_its_knock_ons() {
    let case = Case::source(MODELS);
    let findings = case.rows("findings");
    let knock_on = findings.iter().find(|finding| finding["code"] == 2339).unwrap()["message"].as_str().unwrap();
    assert!(knock_on.contains("`strictFunctionTypes` changes the `T` of `find` (main.ts:5) from `Book` to `Model`"));
    case.has_cause(findings.len(), &[(2, "Model")])
        .says("causes.title", "`Store` is invariant through `add` and `remove`")
        .clears_with(&[("Store<Model>", "Store<any>")]);
}

#[test]
fn an_expectation_that_the_flag_leaves_unused_is_to_be_removed() {
    let text = "type Fits = ((word: string) => void) extends (word: string | null) => void ? string : number;
declare const value: Fits;
// @ts-expect-error
export const count: number = value;
";
    Case::source(text).says("findings.next_step", "Remove the `@ts-expect-error`");
}

#[test]
fn a_parameter_that_narrows_an_inferred_type_argument() {
    let text = "declare function each<T>(visit: (item: T) => void, items: T[]): void;
declare const values: (string | number)[];
const shout = (word: string) => word;
each(shout, values);";
    Case::source(text).has_cause(1, &[(3, "string")]).clears_with(&[("word: string", "word: string | number")]);
}

#[test]
fn a_member_of_a_union_that_could_never_fit_is_not_blamed() {
    let text = "type Wanted = { on: (value: unknown) => void; size: number } | { on: (value: string | null) => void; size: string };
const given = { on: (word: string) => {}, size: '' };
export const wanted: Wanted = given;";
    Case::source(text).has_cause(1, &[(2, "string")]).says("causes.next_step", "to `string | null`");
}

#[test]
fn long_types_are_shown_where_they_differ() {
    let fields: String = (0..60).map(|index| format!("field{index}: string; ")).collect();
    let text = format!(
        "declare const narrow: (row: {{ {fields}last: 'one' }}) => void;
export const wide: (row: {{ {fields}last: 'one' | 'two' }}) => void = narrow;"
    );
    let case = Case::source(&text).says("findings.message", r#"last: "one" | "two""#);
    let finding = &case.rows("findings")[0];
    assert_ne!(finding["narrow"]["type"], finding["wide"]["type"]);
    assert_ne!(finding["source"], finding["target"]);
}

#[test]
fn type_parameters_of_one_name_are_told_apart() {
    let text = "export class Outer<T> {
  run<U extends T>(visit: (item: U) => void) { return class Inner<T extends U> { keep(own: (item: T) => void) { visit = own; } }; }
}
export function first<T>(wide: (item: T) => void) { type Wide = T; return function second<T extends Wide>(own: (item: T) => void) { wide = own; }; }";
    let findings = Case::source(text).rows("findings");
    assert_eq!(column(&json!(findings), "/narrow/type"), ["T", "first.second.T"]);
    assert_eq!(column(&json!(findings), "/wide/type"), ["U", "first.T"]);
}

#[test]
fn explain_takes_a_cause_by_its_id_or_place_or_a_whole_file() {
    let Case { repo, report } = Case::fixture("second-argument");
    let id = report["causes"][0]["id"].as_str().unwrap();
    for subject in [id, &id[..8], "main.ts:5"] {
        repo.run(&["explain", subject])
            .exits(0)
            .prints(&format!("cause {id} of 3 function-bivariance findings  main.ts:5:"))
            .prints(r#"+ route("/c", check, (visit) => {});"#)
            .prints("That clears:\n    main.ts:7:13");
    }
    repo.run(&["explain", report["findings"][1]["fingerprint"].as_str().unwrap()]).prints("TS2345  main.ts:8:13");
    repo.run(&["explain", "main.ts"]).prints("TS2345  main.ts:7:13").prints("main.ts has 3 findings.");
    repo.run(&["explain", "0123456789abcdef"]).refuses("no cause or finding has the id");
    repo.run(&["explain", "absent.ts"]).refuses("not among the audited files");
}

#[test]
fn an_object_of_a_library_is_not_to_be_wrapped_in_a_function() {
    let library = "\
declare class Motion<T> { onFrame: (target: T) => void }
export declare class Shape { motion: Motion<this> }
export declare class Ring extends Shape { radius: number }
export declare class Box extends Shape { side: number }
export declare function draw(shape: Shape): void;
export declare function ring(): Ring;
export declare function box(): Box;
";
    let main = "import { box, draw, ring } from 'paint';\ndraw(ring());\ndraw(box());\n";
    let case = Case::of(Repo::loose(&[("main.ts", main), ("node_modules/paint/index.d.ts", library)]))
        .has_cause(2, &[(2, "ring()"), (3, "box()")]);
    let step = case.rows("causes")[0]["next_step"].to_string();
    assert!(step.starts_with("\"Only the dependency can mend `Motion.onFrame`."), "{step}");
}

#[test]
fn every_element_after_a_spread_shares_the_blame() {
    let main = "\
interface Step { run: (input: string | null) => void }
const trim = (input: string) => {};
const pad = (input: string) => {};
const first = [{ run: trim }];
export const steps: Step[] = [
  ...first,
  { run: pad },
];
";
    Case::source(main).has_cause(2, &[(2, "string"), (3, "string")]);
}

#[test]
fn a_cause_counts_the_others_that_its_edits_clear() {
    let main = "\
declare function both(one: (value: string | null) => void, other: (value: string | null) => void): void;
const trim = (input: string) => {};
const pad = (input: string) => {};
both(trim, pad);
both(trim, pad);
both(trim, () => {});
";
    let case = Case::source(main);
    let causes = json!(case.rows("causes"));
    assert_eq!(json!([column(&causes, "/findings"), column(&causes, "/clears")]), json!([[2, 1], [3, 1]]));
}
