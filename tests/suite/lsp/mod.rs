//! `bivar lsp`, driven over its protocol.

mod actions;
mod client;
mod diagnostics;
mod disk;
mod protocol;
mod random;

use serde_json::Value;

use crate::support::Repo;

const NARROW: &str = "export const shout = (word: string) => word;\n";
const WIDE: &str = "export const shout = (word: string | number) => word;\n";

/// Has a finding on line 2 while `shout.ts` is `NARROW`.
const USER: &str = "import { shout } from './shout';\nexport const show: (value: string | number) => void = shout;\n";

/// Where each finding of a fresh `check` starts and ends, its rule and its words.
fn checked(repo: &Repo, name: &str) -> Vec<String> {
    let [json, concise] =
        ["json", "concise"].map(|format| repo.run(&["check", name, "--output-format", format]).stdout);
    let report: Value = serde_json::from_str(&json).unwrap();
    let line = |found: &Value| {
        let [rule, help] = ["rule", "next_step"].map(|key| found[key].as_str().unwrap());
        let heading = format!("{name}:{}:{}: ", found["line"], found["column"]);
        let (_, message) = concise.lines().find_map(|line| line.strip_prefix(&heading)?.split_once("]: ")).unwrap();
        let [line, column, end_line, end_column] = ["line", "column", "end_line", "end_column"].map(|key| &found[key]);
        format!("{line}:{column}-{end_line}:{end_column} {rule} {message}\nhelp: {help}")
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}

/// The same for diagnostics.
fn described(diagnostics: &[Value]) -> Vec<String> {
    let line = |found: &Value| {
        let [start, end] = ["start", "end"].map(|end| {
            let [line, column] = ["line", "character"].map(|key| found["range"][end][key].as_u64().unwrap() + 1);
            format!("{line}:{column}")
        });
        format!("{start}-{end} {} {}", found["code"].as_str().unwrap(), found["message"].as_str().unwrap())
    };
    diagnostics.iter().filter(|found| found["code"] != "unused-ignore").map(line).collect()
}
