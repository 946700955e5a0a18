//! Which JavaScript is read and checked, and its modules. The tags and members are tested in `tests/semantics/js-*`.

use serde_json::Value;

use crate::support::{Repo, column};

const CHECK_JS: &str = r#"{ "compilerOptions": { "strict": true, "strictFunctionTypes": false, "checkJs": true } }"#;
const ALLOW_JS: &str = r#"{ "compilerOptions": { "strict": true, "strictFunctionTypes": false, "allowJs": true } }"#;

/// One finding, on line 4.
const SCRIPT: &str = "\
/** @param {string} word */
export const shout = (word) => word;
/** @type {(value: string | number) => void} */
export const show = shout;
";

/// The `file:line` of each row.
fn places(rows: &Value) -> Vec<String> {
    let place = |row: &Value| format!("{}:{}", row["file"].as_str().unwrap(), row["line"]);
    rows.as_array().unwrap().iter().map(place).collect()
}

/// Audits `files` under `checkJs`. Each line that ends in `// !` must be a finding, and each in `// ?` undecided.
#[track_caller]
fn assert_marked(files: &[(&str, &str)]) {
    let report = Repo::new(&[&[("tsconfig.json", CHECK_JS)], files].concat()).audit(&[]);
    for (rows, mark) in [("findings", "// !"), ("undecided", "// ?")] {
        let lines = files.iter().flat_map(|&(name, text)| (1..).zip(text.lines()).map(move |line| (name, line)));
        let marked = lines.filter(|(_, (_, line))| line.ends_with(mark));
        let mut expected: Vec<String> = marked.map(|(name, (number, _))| format!("{name}:{number}")).collect();
        let mut found = places(&report[rows]);
        expected.sort();
        found.sort();
        found.dedup();
        assert_eq!(found, expected, "{rows}");
    }
    assert_eq!(report["problems"], Value::Array(Vec::new()));
    assert_eq!(report["summary"]["standing_errors"], 0);
}

#[test]
fn the_examples_give_the_compilers_answer() {
    let repo = Repo::copy_of("tests/fixtures/javascript/jsdoc");
    let report = repo.audit(&[]);
    assert_eq!(places(&report["findings"]), ["src/main.ts:2", "src/queue.js:22"]);
    assert_eq!(column(&report["findings"], "/code"), [2322, 2345]);
    assert_eq!(places(&report["variance"]), ["src/queue.js:5"]);
    assert_eq!(column(&report["variance"], "/strict"), ["invariant"]);
    repo.run(&["explain", "Queue"]).exits(0).prints("(item: T) => void");
    repo.run(&["explain", "src/queue.js:22"]).prints("PrintJob");

    let report = Repo::copy_of("tests/fixtures/javascript/check-js").audit(&[]);
    assert_eq!(places(&report["findings"]), ["b.js:2"]);
    assert_eq!(column(&report["packages"], "/readiness"), ["blocked"]);
}

#[test]
fn a_script_is_checked_where_the_compiler_checks_it() {
    let (asks, refuses) = (format!("// @ts-check\n{SCRIPT}"), format!("// @ts-nocheck\n{SCRIPT}"));
    let findings = |name: &str, config: &str| {
        let files = [(name, config), ("a.js", SCRIPT), ("b.mjs", &asks), ("c.jsx", &refuses), ("d.ts", "")];
        places(&Repo::new(&files).audit(&[])["findings"])
    };
    assert_eq!(findings("tsconfig.json", CHECK_JS), ["a.js:4", "b.mjs:5"]);
    assert_eq!(findings("tsconfig.json", ALLOW_JS), ["b.mjs:5"]);
    assert_eq!(findings("jsconfig.json", "{}"), ["b.mjs:5"]);
    assert_eq!(findings("jsconfig.json", CHECK_JS), ["a.js:4", "b.mjs:5"]);
    assert_eq!(findings("tsconfig.json", "{}"), [""; 0]);
}

#[test]
fn wildcards_pass_over_minified_and_compiled_scripts_but_imports_reach_further() {
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{ "compilerOptions": { "checkJs": true }, "include": ["src"] }"#),
        ("src/bundle.min.js", SCRIPT),
        ("src/compiled.js", SCRIPT),
        ("src/compiled.ts", "import '../tools/imported.js';"),
        ("src/declared.js", SCRIPT),
        ("src/declared.d.ts", "export {};"),
        ("tools/imported.js", SCRIPT),
        ("tools/alone.js", SCRIPT),
    ]);
    assert_eq!(places(&repo.audit(&[])["findings"]), ["src/declared.js:4", "tools/imported.js:4"]);
    assert_eq!(places(&repo.audit(&["src/declared.js"])["findings"]), ["declared.js:4"]);
}

#[test]
fn an_unchecked_script_gives_its_types_and_no_problem() {
    let script = format!("{SCRIPT}import 'not-installed';\nimport {{ gone }} from 'not-installed';");
    let user = "import { shout } from './script';\nexport const show: (value: unknown) => void = shout;";
    let report = Repo::new(&[("tsconfig.json", ALLOW_JS), ("script.js", &script), ("user.ts", user)]).audit(&[]);
    assert_eq!(places(&report["findings"]), ["user.ts:2"]);
    assert_eq!(report["problems"], Value::Array(Vec::new()));
}

#[test]
fn a_jsconfig_reads_a_dependency_that_ships_no_declarations() {
    let user = "import { shout } from 'plain';\n/** @type {(value: unknown) => void} */\nexport const show = shout;";
    for (name, expected) in [("jsconfig.json", &["a.js:3"][..]), ("tsconfig.json", &[])] {
        let repo = Repo::new(&[(name, CHECK_JS), ("node_modules/plain/index.js", SCRIPT), ("a.js", user)]);
        assert_eq!(places(&repo.audit(&[])["findings"]), expected);
    }
}

#[test]
fn commonjs_modules_have_types() {
    let named = "\
/** @typedef {(value: unknown) => void} Show */
/** @param {string} word */
exports.shout = function (word) {};
/** @template T */
class Box {
  /** @param {(item: T) => void} take */
  constructor(take) { this.take = take; }
}
module.exports.Box = Box;
/** @type {Show} */
exports.show = (/** @type {string} */ word) => {}; // !
/** @type {Show} */
exports.renamed = exports.shout;
exports.free = (anything) => anything;
";
    let whole = "\
/** @typedef {(value: unknown) => void} Listener */
class Bus {
  /** @param {Listener} listener */
  on(listener) {}
}
module.exports = Bus;
/** @param {string} word */
module.exports.shout = (word) => {};
";
    let user = "\
const { shout, Box } = require('./named');
const named = require('./named'), Bus = require('./whole'), direct = require('./function');
const listed = require('./listed').loud;
/** @import { Show } from './named' */
new Bus().on(shout); // !
new Bus().on(Bus.shout); // !
new Bus().on(listed); // !
new Bus().on(require('./again')); // !
new Bus().on(require('./literal').shout); // !
new Bus().on(named.free);
new Bus().on(named.renamed); // !
new Bus().on(require('./trusted').shout);
/** @type {Show} */
const a = named.shout; // !
/** @type {import('./whole').Listener} */
const b = direct; // !
/** @type {Bus.Listener} */
const c = direct; // !
/** @type {Box<unknown>} */
const d = /** @type {Box<string>} */ (new Box(shout)); // !
";
    let typescript = "\
import Bus from './whole';
import named, { shout } from './named';
new Bus().on(shout); // !
new Bus().on(named.shout); // !
";
    assert_marked(&[
        ("tsconfig.json", &CHECK_JS.replace("\"checkJs\"", "\"esModuleInterop\": true, \"checkJs\"")),
        ("named.js", named),
        ("whole.js", whole),
        ("function.cjs", "/** @param {string} word */\nmodule.exports = function (word) {};"),
        ("function.js", "module.exports = require('./function.cjs');"),
        ("again.js", "module.exports = exports = require('./function');"),
        ("listed.js", "const { shout: loud } = require('./named');\nmodule.exports = { loud };"),
        ("literal.js", "module.exports = {\n  /** @param {string} word */\n  shout: (word) => {},\n};"),
        (
            "trusted.js",
            "/** @type {{ shout: import('./named').Show }} */\nmodule.exports = { ...require('./literal') };",
        ),
        ("user.js", user),
        ("typescript.ts", typescript),
    ]);
}

#[test]
fn what_is_not_modelled_is_undecided() {
    let user = "\
const { hidden } = require('./defined');
/** @param {string} word */
const shout = (word) => {};
/** @param {(value: unknown) => void} show */
function take(show) {}
/** @type {(value: ) => void} */
const malformed = shout; // ?
/** @param {{ good: (value: unknown) => void } bad */
function unclosed(bad) {}
take(hidden); // ?
/** @template T @param {T} value */
function Generic(value) { this.value = value; } // ?
take(new Generic(shout).value); // ?
take(require('./either')); // ?
/**
 * @typedef {Object} Partly
 * @property {<<>} broken
 * @property {(value: unknown) => void} whole
 */
/** @param {Partly} partly */
function use(partly) {
  partly.broken = shout; // ?
  partly.whole = shout; // !
}
";
    assert_marked(&[
        ("defined.js", "exports.a = 1;\nObject.defineProperty(exports, 'hidden', { value: 1 });"),
        ("either.js", "if (1 > 0) module.exports = () => {}; // ?\nelse module.exports = () => 1;"),
        ("user.js", user),
    ]);
}

#[test]
fn a_finding_keeps_its_place_and_fingerprint_in_every_saved_form() {
    let script = SCRIPT.replace("/** @param {string} word */", "/**\n * é\n * @param {string} word\n */");
    let utf16: Vec<u8> = format!("\u{feff}{script}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let finding = |bytes: &[u8]| {
        let repo = Repo::new(&[("tsconfig.json", CHECK_JS)]);
        repo.write("a.js", bytes);
        let report = repo.audit(&[]);
        ["/line", "/column", "/fingerprint", "/excerpt"].map(|field| column(&report["findings"], field))
    };
    let plain = finding(script.as_bytes());
    assert_eq!((&plain[0], &plain[1]), (&vec![7.into()], &vec![14.into()]));
    for saved in [format!("\u{feff}{script}"), script.replace('\n', "\r\n"), script.replace('\n', "\r")] {
        assert_eq!(finding(saved.as_bytes()), plain);
    }
    assert_eq!(finding(&utf16), plain);
    assert_eq!(finding(format!("#!/usr/bin/env node\n{script}").as_bytes())[2], plain[2]);
}

#[test]
fn a_comment_silences_a_finding_without_parting_it_from_its_type() {
    for comment in ["// bivar-ignore function-bivariance: it is only given words", "// @ts-ignore"] {
        let script = SCRIPT.replace("export const show", &format!("{comment}\nexport const show"));
        let report = Repo::new(&[("tsconfig.json", CHECK_JS), ("a.js", &script)]).audit(&[]);
        assert_eq!(places(&report["findings"]), [""; 0]);
        assert_eq!(report["problems"], Value::Array(Vec::new()));
    }
}

#[test]
fn a_broken_or_extreme_script_costs_that_script_alone() {
    let typed = |ty: String| format!("/** @type {{{ty}}} */\nexport const deep = () => {{}};");
    let report = Repo::new(&[
        ("tsconfig.json", CHECK_JS),
        ("a.js", SCRIPT),
        ("annotated.js", "export function f(a: string) {}"),
        ("brackets.js", &typed("[".repeat(100_000) + &"]".repeat(100_000))),
        ("closures.js", &typed("function(".repeat(20_000) + &")".repeat(20_000))),
        ("nested.js", &"(".repeat(100_000)),
    ])
    .audit(&[]);
    assert_eq!(places(&report["findings"]), ["a.js:4"]);
    assert_eq!(column(&report["problems"], "/file"), ["annotated.js", "nested.js"]);
    assert_eq!(column(&report["problems"], "/kind"), ["syntax", "limit"]);
    assert!(places(&report["undecided"]).contains(&"brackets.js:2".to_owned()));
}

#[test]
fn no_jumble_of_tags_crashes() {
    const PIECES: &str = "@param|@type|@typedef|@callback|@template|@overload|@import|@property|@returns|@this|\
        @extends|@implements|@satisfies|@enum|{|}|{|}|[|]|(|)|<|>|.|...|=|?|!|*|,|:|'|`|\\|//|é|a|a.b|T|Object|\
        function(|new|from|'./a'|const|\n *|\n| | | ";
    const HOSTS: [&str; 5] =
        ["function f(a, ...b) {}", "class C extends D { m(a) {} }", "var a = (1);", "(a);", "exports.a = 1;"];
    let (pieces, mut rng): (Vec<&str>, _) = (PIECES.split('|').collect(), fastrand::Rng::with_seed(14));
    let mut script = String::new();
    for _ in 0..3_000 {
        let comment: String = (0..rng.usize(..24)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        script += &format!("/** {} */\n{}\n", comment.replace("*/", "* /"), HOSTS[rng.usize(..HOSTS.len())]);
    }
    let report = Repo::new(&[("tsconfig.json", CHECK_JS), ("a.js", &script)]).audit(&[]);
    assert!(column(&report["problems"], "/kind").iter().all(|kind| kind == "unresolved"), "{}", report["problems"]);
    assert_eq!(report["summary"]["files"], 1);
}

#[test]
fn fix_edits_only_comments() {
    let code = "\
// @ts-check
/** @param {(value: string | null) => void} show */
function take(show) { show(null); }
/** @param {string} word */
const print = (word) => String(word);
/** @param {string} word */
const shout = (word) => word.toUpperCase();
take(print);
take(shout);
";
    let config = r#"{ "compilerOptions": { "strict": true, "strictFunctionTypes": false, "allowJs": true } }"#;
    let repo = Repo::new(&[("tsconfig.json", config), ("a.js", code)]);
    repo.run(&["fix", "--allow", "waive,suppress", "--write"]).exits(0);
    let text = repo.read("a.js");
    let (comments, rest): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.contains("@ts-expect-error"));
    assert_eq!(comments.len(), 1, "{text}");
    assert_eq!(rest.join("\n") + "\n", code.replacen("{string}", "{string | null}", 1));
}
