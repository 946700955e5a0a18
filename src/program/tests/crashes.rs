//! A panic costs one file. No input is known to cause one, so the test damages a file that is already loaded.

use super::Repo;
use crate::audit::{self, Confirm};
use crate::discover::Settings;

#[test]
fn a_panic_in_one_file_is_a_problem_and_the_rest_is_audited() {
    let source = "export const show: (value: string | number) => void = (word: string) => {};";
    let mut program = Repo::new(&[("a.ts", source), ("b.ts", source), ("c.ts", source)]).load();
    program
        .files
        .iter_mut()
        .filter_map(|slot| slot.file_mut())
        .find(|file| file.name == "b.ts")
        .unwrap()
        .syntax
        .functions
        .clear();

    let pool = audit::thread_pool(None).unwrap();
    let report = pool.install(|| audit::audit(&program, &Settings::default(), Confirm::No, &()));
    let problems: Vec<_> = report.problems.iter().map(|problem| (&*problem.file, &*problem.kind)).collect();
    assert_eq!(problems, [("b.ts", "crash")]);
    assert_eq!(report.findings.iter().map(|finding| &*finding.file).collect::<Vec<_>>(), ["a.ts", "c.ts"]);
}
