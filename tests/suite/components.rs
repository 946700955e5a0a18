//! Vue and Svelte components. The cases in `tests/components` mark each line on which the framework's own checker adds
//! an error with `finding: TSCODE`, and are audited against small stand-ins for the framework's declarations.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::support::{Repo, checkout, column, files_in};

const FIELD: &str = r#"<script setup lang="ts">
defineProps<{ format?: (size: number | null) => void }>();
defineEmits<{ pick: [size: number | null] }>();
const model = defineModel<(size: number) => void>();
</script>
<template><input /></template>
"#;

/// Five lines.
const SCRIPT: &str = r#"<script setup lang="ts">
import Field from "./Field.vue";
const narrow = (size: number) => {};
const take = (listener: (size: number | null) => void) => {};
</script>
"#;

fn with_stand_ins(repo: Repo) -> Repo {
    for name in ["vue", "svelte"] {
        let declarations = fs::read(checkout(&format!("tests/components/stand-ins/{name}.d.ts"))).unwrap();
        repo.write(&format!("node_modules/{name}/index.d.ts"), declarations);
    }
    repo
}

fn project(files: &[(&str, &str)]) -> Repo {
    with_stand_ins(Repo::loose(&[&[("Field.vue", FIELD)], files].concat()))
}

/// A project with `Page.vue`, whose template has `body` from line 7 on.
fn page(body: &str) -> Repo {
    project(&[("Page.vue", &format!("{SCRIPT}<template>\n{body}\n</template>\n"))])
}

fn places(rows: &Value) -> Vec<String> {
    let place = |row: &Value| format!("{}:{}:{}", row["file"].as_str().unwrap(), row["line"], row["column"]);
    rows.as_array().unwrap().iter().map(place).collect()
}

fn readiness(report: &Value) -> &str {
    report["packages"][0]["readiness"].as_str().unwrap()
}

/// Audits one folder of cases, holds it to its marks, and gives the report.
fn audit_cases(framework: &str) -> Value {
    let (repo, mut expected) = (with_stand_ins(Repo::loose(&[])), BTreeSet::new());
    for (name, bytes) in files_in(&checkout(&format!("tests/components/{framework}"))) {
        for (number, line) in (1..).zip(str::from_utf8(&bytes).unwrap().lines()) {
            expected.extend(line.split_once("finding: TS").map(|(_, code)| format!("{name}:{number} {}", &code[..4])));
        }
        repo.write(&name, bytes);
    }
    let report = repo.audit(&[]);
    let found = report["findings"].as_array().unwrap().iter().filter(|row| row["rule"] == "function-bivariance");
    let found = found.map(|row| format!("{}:{} {}", row["file"].as_str().unwrap(), row["line"], row["code"]));
    let found: BTreeSet<String> = found.collect();
    assert!(expected.len() > 5, "the marks were not read");
    assert_eq!(Vec::from_iter(found.symmetric_difference(&expected)), [""; 0], "found {found:#?}");
    assert_eq!((&report["problems"], &report["summary"]["standing_errors"]), (&json!([]), &json!(0)));
    report
}

#[test]
fn vue_cases_give_the_checkers_answer() {
    let report = audit_cases("vue");
    assert_eq!(places(&report["undecided"]), [""; 0]);
    let rows = &report["variance"];
    assert_eq!(places(rows), ["List.vue:1:34", "List.vue:4:18"]);
    assert_eq!(column(rows, "/declaration"), ["List", "Column"]);
    assert_eq!(column(rows, "/strict"), ["invariant", "contravariant"]);
}

#[test]
fn svelte_cases_give_the_checkers_answer() {
    assert_eq!(places(&audit_cases("svelte")["undecided"]), ["Legacy.svelte:1:1", "Price.svelte:9:1"]);
}

#[test]
fn a_finding_stands_where_it_is_written() {
    let repo = page("  <Field\n    title=\"😀\" :format=\"\n      narrow\" />");
    let report = repo.audit(&[]);
    assert_eq!(places(&report["findings"]), ["Page.vue:8:17"]);
    let finding = &report["findings"][0];
    assert_eq!(finding["excerpt"], "title=\"😀\" :format=\"");
    assert_eq!(finding.get("within").filter(|within| !within.is_null()), None);
    let sides = json!([finding["narrow"]["declared"], finding["wide"]["declared"]]);
    assert_eq!(places(&sides), ["Page.vue:3:17", "Field.vue:2:25"]);
    assert!(!finding.to_string().contains("__"), "{finding}");
    repo.run(&["explain", "Page.vue:8"]).exits(0).prints("number | null");
}

#[test]
fn saved_forms_keep_the_finding_and_its_fingerprint() {
    let template = "<template>\n  <Field :format=\"narrow\" />\n</template>\n";
    let plain = format!("{SCRIPT}{template}");
    let utf16: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        (plain.clone().into_bytes(), "7:11"),
        (format!("\u{feff}{plain}").into_bytes(), "7:11"),
        (plain.replace('\n', "\r\n").into_bytes(), "7:11"),
        (utf16, "7:11"),
        (format!("<docs>\n<script></docs>\n{template}<style>a {{}}</style>{SCRIPT}").into_bytes(), "4:11"),
        (
            plain
                .replace("setup lang=\"ts\"", "lang=ts\tsetup")
                .replace(":format=\"narrow\"", "\n:format = 'narrow'")
                .into_bytes(),
            "8:2",
        ),
    ];
    let mut fingerprints = BTreeSet::new();
    for (bytes, place) in forms {
        let repo = project(&[]);
        repo.write("Page.vue", bytes);
        let report = repo.audit(&[]);
        assert_eq!(places(&report["findings"]), [format!("Page.vue:{place}")]);
        fingerprints.insert(report["findings"][0]["fingerprint"].to_string());
    }
    assert_eq!(fingerprints.len(), 1);
}

#[test]
fn a_script_may_stand_in_another_file() {
    let script = "import { defineComponent } from 'vue';\n\
        export default defineComponent({ methods: { typed(event: KeyboardEvent) {} } });";
    let component = "<script src=\"./page.ts\" lang=\"ts\" />\n<template><input @change=\"typed\" /></template>";
    let report = project(&[("page.ts", script), ("Page.vue", component)]).audit(&[]);
    assert_eq!(places(&report["findings"]), ["Page.vue:2:12"]);
}

#[test]
fn a_comment_silences_a_whole_start_tag() {
    let comment = "<!-- bivar-ignore function-bivariance: sizes are never null -->";
    let body =
        format!("{comment}\n<Field\n  :format=\"narrow\">\n  {{{{ take(narrow) }}}}\n</Field>\n{comment}\n<p />");
    let report = page(&body).audit(&[]);
    assert_eq!(places(&report["silenced"]), ["Page.vue:9:4"]);
    assert_eq!(report["silenced"][0]["reason"], "sizes are never null");
    assert_eq!(places(&report["findings"]), ["Page.vue:10:11"]);
    assert_eq!(column(&report["unused_ignores"], "/line"), [12]);
}

#[test]
fn what_is_not_read_is_never_ready() {
    assert_eq!(readiness(&page("<Field :format=\"() => {}\" />").audit(&[])), "ready");
    let pug = format!("{SCRIPT}<template lang=\"pug\">\nField(:format=\"narrow\")\n</template>");
    let with_plugin = format!("<!-- @plugins [\"x\"] -->\n{SCRIPT}");
    let svelte = "<script lang=\"ts\">let a = 1;</script>\n<p>{a}</p>";
    for (name, text, place) in [("A.vue", &*pug, "6:1"), ("A.vue", &with_plugin, "2:2"), ("A.svelte", svelte, "2:1")] {
        let report = project(&[(name, text)]).audit(&[]);
        assert_eq!(places(&report["undecided"]), [format!("{name}:{place}")]);
        assert!(report["undecided"][0].to_string().contains("does not read this part"));
        assert_eq!(readiness(&report), "uncertain");
    }
}

#[test]
fn a_script_in_javascript_is_never_ready_where_its_types_count() {
    for name in ["A.vue", "A.svelte"] {
        for (option, comment, expected) in [
            ("checkJs", "", "uncertain"),
            ("allowJs", "// @ts-check", "uncertain"),
            ("allowJs", "/** @type {number} */", "uncertain"),
            ("allowJs", "", "ready"),
        ] {
            let repo = project(&[(name, &format!("<script>\n{comment}\nlet a = 1;\n</script>\n"))]);
            let report = repo.audit(&["--with", option]);
            assert_eq!(readiness(&report), expected, "{name} {option} {comment}");
        }
    }
}

#[test]
fn what_has_no_known_type_is_undecided() {
    let script = SCRIPT.replace(
        "</script>",
        "import Gone from 'gone'; declare const Old: new () => { $emit(event: 'pick', size: null): void }</script>",
    );
    let template =
        "<template>\n<Gone :format=\"narrow\" />\n<Field :format=\"missing\" />\n<Old @pick=\"narrow\" />\n</template>";
    let report = project(&[("Page.vue", &(script + template))]).audit(&[]);
    assert_eq!(
        BTreeSet::from_iter(column(&report["undecided"], "/line").iter().map(Value::as_u64)),
        [7, 8, 9].map(Some).into()
    );
}

#[test]
fn options_of_the_checker_are_honoured() {
    let lines = |options: Value| {
        let template = "<Field :format=\"narrow\" />\n<Field @change=\"(event: KeyboardEvent) => {}\" />\n<Field v-model=\"held.use\" />";
        let script = SCRIPT.replace(
            "</script>",
            "const held = { use: take.length ? (size: number | null) => {} : undefined }</script>",
        );
        let repo = project(&[("Page.vue", &format!("{script}<template>\n{template}\n</template>"))]);
        repo.write("base.json", json!({ "vueCompilerOptions": options }).to_string());
        let tsconfig =
            json!({ "extends": "./base.json", "compilerOptions": { "strict": true, "strictFunctionTypes": false } });
        repo.write("tsconfig.json", tsconfig.to_string());
        column(&repo.audit(&[])["findings"], "/line")
    };
    assert_eq!(lines(json!({})), [7]);
    assert_eq!(lines(json!({ "fallthroughAttributes": true })), [7, 8]);
    assert_eq!(lines(json!({ "strictTemplates": true })), [7, 9]);
    assert_eq!(lines(json!({ "dataAttributes": ["for*"] })), [0; 0]);
    assert_eq!(lines(json!({ "skipTemplateCodegen": true })), [0; 0]);
}

#[test]
fn a_broken_component_is_one_problem() {
    let deep = format!("<template>\n{}{}\n</template>", "<p>".repeat(100_000), "</p>".repeat(100_000));
    let nested = format!("<template>\n<p :a=\"{}\" />\n</template>", "(".repeat(1_000_000));
    for (name, text, kind, line) in [
        ("A.vue", "\n<script setup lang=\"ts\">\nconst a = 1;", "syntax", 2),
        ("A.vue", "<script setup lang=\"ts\">\n\nconst = ;</script>", "syntax", 3),
        ("A.vue", "<template>\n<div>\n<p></div>\n</template>", "syntax", 3),
        ("A.vue", "<template>\n<p :a=\"1), (2\" />\n<p :b=\"(\" /></template>", "syntax", 2),
        ("A.vue", "<template>\n<p v-for=\"a\" />{{ a \n</template>", "syntax", 2),
        ("A.vue", "<script setup lang=\"ts\"\ngeneric=\"T>(a) {} function g<U\"></script>", "syntax", 2),
        ("A.vue", &deep, "limit", 2),
        ("A.vue", &nested, "limit", 2),
        ("A.svelte", "<script lang=\"ts\">\nlet = = 1;</script>", "syntax", 2),
    ] {
        let repo = page("{{ take(narrow) }}");
        repo.write(name, text);
        let report = repo.audit(&[]);
        let problems: Vec<Value> = report["problems"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| json!([row["file"], row["kind"], row["line"]]))
            .collect();
        assert_eq!(problems, [json!([name, kind, line])], "{text:.80}");
        assert_eq!(places(&report["findings"]), ["Page.vue:7:9"]);
    }
}

#[test]
fn no_damage_to_a_component_crashes_bivar() {
    let (repo, mut rng) = (with_stand_ins(Repo::loose(&[])), fastrand::Rng::with_seed(14));
    for framework in ["vue", "svelte"] {
        for (name, bytes) in files_in(&checkout(&format!("tests/components/{framework}"))) {
            let text = String::from_utf8(bytes).unwrap();
            repo.write(&name, &text);
            for round in 0..12 {
                let start = rng.usize(..text.len());
                let end = (start + rng.usize(..4)).min(text.len());
                let insert =
                    rng.choice(["", "<", ">", "\"", "é", "{{", "/", "=", "[", "(", " ", "</template>"]).unwrap();
                repo.write(&format!("{round}-{name}"), [&text[..start], insert, &text[end..]].concat());
            }
        }
    }
    let kinds = column(&repo.audit(&[])["problems"], "/kind");
    assert!(kinds.contains(&json!("syntax")) && !kinds.contains(&json!("crash")), "{kinds:?}");
}

#[test]
fn a_global_alias_loses_to_the_librarys() {
    let repo = page("<p v-for=\"each in [narrow]\">{{ take(each) }}</p>");
    repo.write("types.d.ts", "type NonNullable<T> = T extends null | undefined ? never : T;");
    assert_eq!(places(&repo.audit(&[])["findings"]), ["Page.vue:7:37"]);
}

#[test]
fn a_script_may_hold_jsx() {
    let script = "<script setup lang=\"tsx\">\nconst show = () => <p onKeyup={() => {}}>text</p>;\n\
        const typed = <input onChange={(event: KeyboardEvent) => {}} />;\n</script>";
    let runtime = "import type { NativeElements } from './index';\n\
        export namespace JSX { interface Element {} interface IntrinsicElements extends NativeElements {} }";
    let repo = project(&[("Page.vue", script), ("node_modules/vue/jsx-runtime.d.ts", runtime)]);
    let report = repo.audit(&["--with", "jsx=preserve", "--with", "jsxImportSource=vue"]);
    assert_eq!(places(&report["findings"]), ["Page.vue:3:22"]);
    assert_eq!(places(&report["standing"]), [""; 0]);
}

#[test]
fn check_takes_a_component() {
    let repo = page("<Field :format=\"narrow\" />");
    repo.run(&["check", "Page.vue", "--output-format", "concise"]).exits(1).prints("Page.vue:7:9: ");
    repo.run(&["check", "Page.vue"]).exits(1).prints("<Field :format=\"narrow\" />");
    repo.run(&["check", "Field.vue"]).exits(0);
}

#[test]
fn fix_edits_scripts_and_suppresses_in_templates() {
    let script = r#"<script setup lang="ts">
import Field from "./Field.vue";
const take = (listener: (size: number | null) => void) => listener(null);
const lenient = (size: number) => String(size);
const strict = (size: number) => size.toFixed();
take(lenient);
take(strict);
</script>
"#;
    let template = "<template>\n  <b\n    :title=\"take(strict)\"\n    :id=\"take(strict)\"\n  />\n</template>\n";
    let repo = project(&[("Page.vue", &format!("{script}{template}"))]);
    repo.run(&["fix", "--allow", "suppress", "--write"]).exits(0);
    let text = repo.read("Page.vue");
    let added: Vec<&str> = text.lines().filter(|line| !script.contains(line) && !template.contains(line)).collect();
    let starts: Vec<&str> = added.iter().map(|line| line.split(" bivar:").next().unwrap()).collect();
    let widened = "const lenient = (size: number | null) => String(size);";
    assert_eq!(starts, [widened, "// @ts-expect-error", "  <!-- @vue-expect-error"]);
    assert!(text.contains(" -->\n  <b\n"), "{text}");
}

#[test]
fn fix_leaves_what_vue_compiles_or_renders() {
    let props = r#"<script setup lang="ts">
const props = defineProps<{ save: (size: number | null) => void; all: Array<(size: number | null) => void> }>();
props.save(null);
</script>
"#;
    let body = r#"<KeepAlive><Form :save="strict" :all="[]" /></KeepAlive>
<KeepAlive>
  <b v-if="Math.random() > 1">none</b>
  <Form v-else :save="strict" :all="[]" />
</KeepAlive>
<i /> <Form :save="strict" :all="[]" />"#;
    let script = "import Form from './Form.vue';\nconst strict = (size: number) => size.toFixed();";
    let page = format!("<script setup lang=\"ts\">\n{script}\n</script>\n<template>\n{body}\n</template>\n");
    let repo = project(&[("Form.vue", props), ("Page.vue", &page)]);
    repo.run(&["fix", "--allow", "suppress", "--write"]).exits(1).prints("no comment can go here");
    assert_eq!(repo.read("Page.vue"), page);
    // A method is a `Function` at run time, as the property was.
    repo.run(&["fix", "--allow", "waive", "--write"]).exits(0);
    assert!(repo.read("Form.vue").contains("{ /* bivariant */ save(size: number | null): void;"));
}
