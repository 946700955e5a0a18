//! Which globals a project sees, and in which order.

use super::{MODULE, Repo, importing};
use crate::program::FileId;
use crate::program::reach::{FileSet, Graph, Passage};
use crate::syntax::Atom;

const SCRIPT: &str = "interface Array<T> {}";
const AUGMENTING: &str = "export {}; declare global { interface Array<T> {} }";

#[test]
fn projects_do_not_see_each_others_scripts() {
    let program = Repo::new(&[
        ("a/tsconfig.json", "{}"),
        ("a/a.ts", "class A {}"),
        ("b/tsconfig.json", "{}"),
        ("b/b.ts", "class A {} class B {}"),
    ])
    .load();
    assert_eq!(program.declarers("a/a.ts", "A"), ["a/a.ts"]);
    assert_eq!(program.environment("a/a.ts").global_names(), ["Array", "A"].map(Atom::new));
}

#[test]
fn parts_merge_in_the_compilers_order() {
    let program = Repo::new(&[
        (
            "tsconfig.json",
            r#"{"files": ["z.ts", "a.ts"], "compilerOptions": {"lib": ["es2015.core", "esnext.array", "es5"]}}"#,
        ),
        ("node_modules/typescript/lib/lib.es2015.core.d.ts", SCRIPT),
        ("node_modules/typescript/lib/lib.es2019.array.d.ts", SCRIPT),
        ("node_modules/typescript/lib/lib.dom.d.ts", SCRIPT),
        ("node_modules/@types/t/index.d.ts", &format!("/// <reference lib='DOM' />\n{SCRIPT}")),
        ("z.ts", &format!("/// <reference path='r.d.ts' />\nimport './m'; {AUGMENTING}")),
        ("r.d.ts", SCRIPT),
        ("m.ts", AUGMENTING),
        ("a.ts", SCRIPT),
    ])
    .load();
    let library = ["es5", "dom", "es2015.core", "es2019.array"].map(|name| format!("typescript/lib/lib.{name}.d.ts"));
    let declarers = program.declarers("a.ts", "Array");
    assert_eq!(declarers[..4], library);
    assert_eq!(declarers[4..], ["r.d.ts", "a.ts", "node_modules/@types/t/index.d.ts", "m.ts", "z.ts"]);
}

#[test]
fn types_and_type_roots() {
    let declarers = |options: &str| {
        let program = Repo::new(&[
            ("tsconfig.json", &format!(r#"{{"files": ["a.ts"], "compilerOptions": {{{options}}}}}"#)),
            ("a.ts", MODULE),
            ("node_modules/@types/one/index.d.ts", "/// <reference types='two/extra' />\ndeclare var x: 1;"),
            ("node_modules/two/extra.d.ts", "declare var x: 1;"),
            ("typings/three/index.d.ts", "declare var x: 1;"),
        ])
        .load();
        program.declarers("a.ts", "x").join(" ")
    };
    assert_eq!(declarers(""), "node_modules/two/extra.d.ts node_modules/@types/one/index.d.ts");
    assert_eq!(declarers(r#""types": []"#), "");
    assert_eq!(declarers(r#""types": ["two/extra"]"#), "node_modules/two/extra.d.ts");
    assert_eq!(declarers(r#""typeRoots": ["typings"]"#), "typings/three/index.d.ts");
}

#[test]
fn augmentations_come_with_the_imported_files_of_another_project() {
    let program =
        Repo::new(&["a", "b", "c"].map(|name| format!("{name}/tsconfig.json")).each_ref().map(|name| (&**name, "{}")))
            .add(&[
                ("a/a.ts", &importing(&["../b/b"])),
                ("b/b.ts", &importing(&["../c/c"])),
                ("b/unseen.ts", "export {}; declare module './b' {}"),
                ("c/c.ts", "export {}; declare module '../b/b' {}"),
            ])
            .load();
    let augmenters =
        |name| program.environment(name).augmentations().iter().map(|(_, part)| &*part.file.name).collect::<Vec<_>>();
    assert_eq!(augmenters("a/a.ts"), ["c/c.ts"]);
    assert_eq!(augmenters("b/b.ts"), ["c/c.ts", "b/unseen.ts"]);
}

#[test]
fn the_longest_prefix_and_then_the_first_pattern_wins() {
    let program =
        Repo::new(&[("a.d.ts", "declare module '*.module.css'; declare module '*.css'; declare module 'raw!*';")])
            .load();
    let best = |specifier| program.environment("a.d.ts").ambient_pattern(specifier).map(Atom::as_str);
    assert_eq!(best("./a.module.css"), Some("\"*.module.css\""));
    assert_eq!(best("raw!./a.css"), Some("\"raw!*\""));
    assert_eq!(best("./a.svg"), None);
}

#[test]
fn summaries_agree_with_a_plain_walk() {
    let mut random = fastrand::Rng::with_seed(7);
    for round in 0..400 {
        let (size, has_cycles) = (random.u32(1..25), round % 2 == 0);
        let targets = |file: u32| {
            let limit = if has_cycles { size } else { file };
            (0..random.u32(0..4).min(limit)).map(|_| FileId(random.u32(0..limit))).collect()
        };
        let edges = (0..size).map(targets).collect();
        let graph = Graph::new(edges, (0..size).map(|_| random.u8(0..3) == 0).collect());
        for file in (0..size).map(FileId) {
            let mut walked = FileSet::default();
            graph.walk(&Default::default(), &[file], |_| Passage::Home, &mut walked);
            let (mut walked, mut summary) = (Vec::from_iter(walked), graph.summary(file).to_vec());
            if has_cycles {
                walked.sort();
                summary.sort();
            }
            assert_eq!(walked, summary, "round {round}");
        }
    }
}
