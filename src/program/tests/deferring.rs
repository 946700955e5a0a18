//! Declarations that are lowered only when they are needed.

use super::Repo;
use crate::audit::{self, Confirm};
use crate::discover::Settings;
use crate::report::Document;

/// Its brackets match, so only the parser finds the error.
const BROKEN: &str = "export declare function take(: 1): void;";

fn audit(repo: &Repo) -> Document {
    let program = repo.load();
    audit::thread_pool(None).unwrap().install(|| audit::audit(&program, &Settings::default(), Confirm::No, &()))
}

#[test]
fn a_broken_dependency_is_a_problem_once_it_is_needed() {
    let report = audit(&Repo::new(&[
        ("a.ts", "import 'idle'; import * as used from 'used'; used.take((word: string) => {});"),
        ("node_modules/idle/index.d.ts", BROKEN),
        ("node_modules/used/index.d.ts", BROKEN),
    ]));
    let problems: Vec<_> = report.problems.iter().map(|problem| (&*problem.file, &*problem.kind)).collect();
    assert_eq!(problems, [("node_modules/used/index.d.ts", "syntax")]);
    assert_eq!(report.undecided.len(), 1);
}

#[test]
fn a_global_counts_though_nothing_else_of_its_file_is_needed() {
    let report = audit(&Repo::new(&[
        ("a.ts", "import 'outer'; listen((word: string) => {});"),
        ("node_modules/outer/index.d.ts", "export type Unused = import('inner').Unused;"),
        (
            "node_modules/inner/index.d.ts",
            "export type Unused = 1; declare global { function listen(on: (value: unknown) => void): void }",
        ),
    ]));
    assert_eq!((report.findings.len(), report.undecided.len()), (1, 0));
}

#[test]
fn the_pieces_of_a_library_merge_in_order_and_keep_their_lines() {
    let filler: String = (0..1_000).map(|index| format!("interface Filler{index} {{}}\n")).collect();
    // A later part's overloads come first.
    let library = format!(
        "interface Bus {{ on(listener: (early: unknown) => void): 1 }}\n{filler}\
         interface Bus {{ on(listener: (late: unknown) => void): 2; off(listener: (gone: unknown) => void): void }}"
    );
    let repo = Repo::new(&[
        ("a.ts", "declare const bus: Bus; const chosen: 2 = bus.on(() => {}); bus.off((word: string) => {});"),
        ("node_modules/typescript/lib/lib.es5.d.ts", &library),
    ]);
    assert!(repo.load().files().iter().filter(|file| file.name.ends_with("lib.es5.d.ts")).count() > 5);
    let report = audit(&repo);
    let [finding] = &report.findings[..] else { panic!("{:?}", report.findings) };
    let declared = finding.wide.as_ref().unwrap().declared.as_ref().unwrap();
    assert_eq!((&*declared.file, declared.line, declared.column), ("typescript/lib/lib.es5.d.ts", 1_002, 74));
    assert_eq!(report.projects[0].packages[0].coverage.standing_errors, 0);
}
