//! On seeded random cycles of generic types, the variance commands end within a cap on memory, and add no error.
//!
//! `BIVAR_CYCLE_SEEDS=500` tries more of them.

#![cfg(target_os = "linux")]

use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use crate::support::*;

const SEEDS: u64 = 6;

/// Measuring behind an annotation once led back to itself here.
const TANGLE: &str = "\
export interface T0<A, B> { each(visit: (next: T0<B, A>) => T1<unknown, A>): void }
export interface T1<A, B> { swap(other: T2<unknown, A>): T2<B, A>; last: B; each(visit: (next: T1<B, B[]>) => T0<A, B>): void }
export interface T2<A, B> { each(visit: (next: T1<A, A>) => void): void; back(): T0<B, B> }
";

fn reference(random: &mut Rng, types: usize) -> String {
    let arguments = ["A", "B", "A", "B", "unknown", "A[]", "B | null", "(value: A) => B"];
    let [first, second] = [(); 2].map(|()| arguments[random.usize(..arguments.len())]);
    format!("T{}<{first}, {second}>", random.usize(..types))
}

fn member(random: &mut Rng, types: usize, name: &str) -> String {
    let [first, second] = [(); 2].map(|()| match random.u8(..5) {
        0 => ["A", "B"][random.usize(..2)].to_owned(),
        _ => reference(random, types),
    });
    match random.u8(..8) {
        0 => format!("{name}: {first}"),
        1 => format!("{name}(): {first}"),
        2 => format!("{name}(other: {first}): {second}"),
        3 => format!("{name}: (other: {first}) => {second}"),
        4 => format!("{name}: A extends {{ part: infer Part }} ? Part : {first}"),
        5 => format!("{name}<R>(visit: (next: {first}) => R): R"),
        _ => format!("{name}(visit: (next: {first}) => {second}): void"),
    }
}

fn cycle(random: &mut Rng) -> String {
    let types = random.usize(2..6);
    let mut text = String::new();
    for at in 0..types {
        let members: Vec<String> =
            (0..random.usize(1..4)).map(|name| member(random, types, &format!("m{name}"))).collect();
        let first = ["A", "A", "A", "A", "in out A", "out A"][random.usize(..6)];
        let (keyword, equals) =
            [("interface", ""), ("interface", ""), ("declare class", ""), ("type", "= ")][random.usize(..4)];
        text += &format!("export {keyword} T{at}<{first}, B> {equals}{{ {} }}\n", members.join("; "));
    }
    for at in 0..random.usize(..3) {
        let (ty, to) = (random.usize(..types), ["number, 1", "1, number", "1, never"][random.usize(..3)]);
        text += &format!("declare const from{at}: T{ty}<1, 1>;\nexport const to{at}: T{ty}<{to}> = from{at};\n");
    }
    text
}

/// Runs with 2 GB of address space and a minute of CPU time, either of which ends a run that would not end.
#[track_caller]
fn run_capped(repo: &Repo, text: &str, args: &[&str]) {
    let mut shell = Command::new("/bin/sh");
    let script = "ulimit -v 2000000 && ulimit -t 60 && \"$0\" \"$@\" --threads 1";
    shell.args(["-c", script, env!("CARGO_BIN_EXE_bivar")]).args(args).current_dir(repo.path("")).env("PATH", "");
    let run = Run::of(&mut shell);
    assert_eq!(run.status, 0, "{args:?}: {}\n{text}", run.stderr);
}

/// The lines of the errors, and those of the findings. No edit here adds a line.
fn faults(repo: &Repo, text: &str) -> [Vec<Value>; 2] {
    run_capped(repo, text, &["audit", "--fail-on", "none"]);
    let report = repo.json("bivar-reports/report.json");
    [column(&report["standing"], "/line"), column(&report["findings"], "/line")]
}

fn check(text: &str) {
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", text)]);
    let [errors, findings] = faults(&repo, text);
    for command in [&["annotate", "--write", "--all"][..], &["harden", "--write"]] {
        repo.write("a.ts", text);
        run_capped(&repo, text, command);
        let edited = repo.read("a.ts");
        let [new_errors, new_findings] = faults(&repo, &edited);
        assert!(new_errors.iter().all(|line| errors.contains(line)), "{command:?} adds an error:\n{text}\n{edited}");
        let is_old = |line: &Value| findings.contains(line) || errors.contains(line);
        assert!(new_findings.iter().all(is_old), "{command:?} adds a finding:\n{text}\n{edited}");
        run_capped(&repo, &edited, &["explain", "T1"]);
        run_capped(&repo, &edited, &["view", "T0<out A, in B>"]);
    }
}

#[test]
fn the_variance_commands_end_and_do_no_harm() {
    check(TANGLE);
    let seeds = std::env::var("BIVAR_CYCLE_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    (0..seeds).for_each(|seed| check(&cycle(&mut Rng::with_seed(seed))));
}
