//! Runs the TypeScript files in `tests/semantics`, which carry their expectations beside the lines they are about.
//!
//! `// finding: RULE [TSCODE]`, `// variance: PARAMETER MODE=VARIANCE…`, `// standing` and `// undecided[: TSCODE]`, joined by
//! `; `. A finding, a standing error or an undecided site with no expectation fails, and so does an expectation with
//! none. `// standing` alone is met in every file but `rules_*`, since a report lists only mismatches.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Map, Value, json};

use crate::support::{Repo, checkout, column};

/// The compiler that `marks` holds the expectations to.
const REFERENCE_RELEASE: &str = "6.0.3";

/// A `package.json` that asks for this version of TypeScript.
fn declaring(version: &str) -> String {
    json!({ "name": "case", "devDependencies": { "typescript": version } }).to_string()
}

/// The `// @name: true` headers of a file, as a tsconfig.
pub fn tsconfig_for(text: &str) -> String {
    let mut options = Map::from_iter([("strict".to_owned(), json!(false)), ("jsx".to_owned(), json!("preserve"))]);
    options.extend([("checkJs".to_owned(), json!(true)), ("target".to_owned(), json!("es2022"))]);
    for (name, value) in text.lines().filter_map(|line| line.strip_prefix("// @")?.split_once(": ")) {
        if let Ok(value) = value.parse::<bool>() {
            options.insert(name.to_owned(), json!(value));
        }
    }
    json!({ "compilerOptions": options }).to_string()
}

fn marks(line: &str) -> impl Iterator<Item = &str> {
    let start =
        ["// finding:", "// variance:", "// standing", "// undecided"].iter().filter_map(|mark| line.find(mark)).min();
    start.into_iter().flat_map(|start| line[start + 3..].split("; "))
}

#[test]
fn every_expectation_holds() {
    let repo = Repo::new(&[("package.json", &declaring(REFERENCE_RELEASE))]);
    let (mut findings, mut variances, mut standing) = (BTreeSet::new(), Vec::new(), BTreeSet::new());
    for entry in fs::read_dir(checkout("tests/semantics")).unwrap() {
        let path = entry.unwrap().path();
        let (name, text) = (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        let folder = path.file_stem().unwrap().to_str().unwrap();
        let file = format!("{folder}/{name}");
        repo.write(&file, &text);
        repo.write(&format!("{folder}/tsconfig.json"), tsconfig_for(&text));
        for (line, mark) in
            (1..).zip(text.lines()).flat_map(|(number, line)| marks(line).map(move |mark| (number, mark)))
        {
            match mark.split_once(": ") {
                Some(("finding", finding)) => _ = findings.insert(format!("{file}:{line} {finding}")),
                Some(("variance", variance)) => variances.push((file.clone(), line, variance.to_owned())),
                _ if mark.starts_with("undecided") => _ = findings.insert(format!("{file}:{line} undecided")),
                _ => _ = standing.insert(format!("{file}:{line}")),
            }
        }
    }
    assert!(findings.len() > 100 && variances.len() > 50, "the expectations were not read");

    let report = repo.audit(&[]);
    let rows = |name: &str| report[name].as_array().unwrap();
    let place = |row: &Value| format!("{}:{}", row["file"].as_str().unwrap(), row["line"]);
    let mut wrong = Vec::new();
    let mut unmet = findings.clone();
    for row in rows("findings") {
        let plain = format!("{} {}", place(row), row["rule"].as_str().unwrap());
        let coded = format!("{plain} TS{}", row["code"]);
        match [&coded, &plain].into_iter().find(|finding| findings.contains(*finding)) {
            Some(finding) => _ = unmet.remove(finding),
            None => wrong.push(format!("unexpected {coded}")),
        }
    }
    for site in rows("undecided").iter().map(|row| format!("{} undecided", place(row))) {
        unmet.remove(&site);
        wrong.extend((!findings.contains(&site)).then_some(site));
    }
    wrong.extend(unmet.iter().map(|finding| format!("missed {finding}")));
    for (file, line, expectation) in &variances {
        let (parameter, cells) = expectation.split_once(' ').unwrap();
        let row =
            rows("variance").iter().find(|row| place(row) == format!("{file}:{line}") && row["parameter"] == parameter);
        for (mode, expected) in cells.split(' ').map(|cell| cell.split_once('=').unwrap()) {
            let got = row.and_then(|row| row[mode].as_str()).unwrap_or("no row");
            if got != expected {
                wrong.push(format!("{file}:{line} {parameter} is {got} in {mode}, not {expected}"));
            }
        }
    }

    let listed: BTreeSet<String> = rows("standing").iter().map(place).collect();
    wrong.extend(listed.difference(&standing).map(|place| format!("unexpected {place} standing")));
    let unlisted = standing.difference(&listed).filter(|place| place.starts_with("rules_"));
    wrong.extend(unlisted.map(|place| format!("missed {place} standing")));
    wrong.extend(rows("problems").iter().map(|row| format!("problem {row}")));
    assert!(wrong.is_empty(), "{} disagreements:\n{}", wrong.len(), wrong.join("\n"));
}

/// The report of each project in a folder of `tests/verdict/rules`, by its name.
fn reports_in(folder: &str) -> Vec<(String, Value)> {
    let folder = format!("tests/verdict/rules/{folder}");
    let names = fs::read_dir(checkout(&folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let audit = |name: String| {
        let repo = Repo::copy_of(&format!("{folder}/{name}"));
        if repo.path("installed").exists() {
            fs::rename(repo.path("installed"), repo.path("node_modules")).unwrap();
        }
        (name, repo.audit(&[]))
    };
    names.map(audit).collect()
}

#[test]
fn a_project_that_the_flag_breaks_is_not_ready() {
    for readiness in ["blocked", "uncertain"] {
        for (name, report) in reports_in(readiness) {
            assert_eq!(column(&report["projects"], "/readiness"), [readiness], "{name}");
        }
    }
}

#[test]
fn a_project_that_the_flag_does_not_break_has_nothing_listed() {
    for (name, report) in reports_in("clean") {
        let readiness = &report["projects"][0]["readiness"];
        assert!(readiness == "ready" || readiness == "strict", "{name} is {readiness}");
        for list in ["findings", "standing", "undecided", "problems"] {
            assert_eq!(report[list], json!([]), "{list} of {name}");
        }
    }
}

#[test]
fn nothing_is_ready_under_a_release_that_is_not_modelled() {
    for (version, readiness) in [("4.7.4", "uncertain"), ("4.8.4", "ready"), ("7.1.2", "ready"), ("7.2.0", "uncertain")]
    {
        let report = Repo::loose(&[("package.json", &declaring(version)), ("a.ts", "export {};")]).audit(&[]);
        assert_eq!(column(&report["projects"], "/readiness"), [readiness], "{version}");
        assert_eq!(report["problems"].to_string().contains("4.8 to 7.1"), readiness == "uncertain");
    }
}

/// What the checker decides must not depend on comments or layout. Only the modules that print may quote the source.
#[test]
fn the_checker_reads_no_source_text() {
    let prints = |name: &str| name.starts_with("display") || name.starts_with("origins/");
    let files = crate::support::files_in(&checkout("src/checker"));
    assert!(files.len() > 50, "the checker was not read");
    for (name, bytes) in files.iter().filter(|(name, _)| !prints(name)) {
        let code: String = String::from_utf8_lossy(bytes).split_whitespace().collect();
        assert!(!code.contains(".text()") && !code.contains("file.text"), "{name} reads the source text");
    }
}

#[test]
fn a_rule_applies_from_its_release() {
    let text = fs::read_to_string(checkout("tests/releases.ts")).unwrap();
    for release in ["4.8", "4.9", "5.0", "5.1", "5.2", "5.3", "5.4", "5.5", "5.6", "5.7", "5.8", "5.9", "6.0", "7.1"] {
        let breaks = |line: &str| match line.rsplit_once("  // ").and_then(|(_, mark)| mark.split_once(' ')) {
            Some(("before", first)) => release < first,
            Some(("since", first)) => release >= first,
            _ => false,
        };
        let expected: Vec<u32> = (1..).zip(text.lines()).filter(|(_, line)| breaks(line)).map(|(at, _)| at).collect();
        let report = Repo::loose(&[("package.json", &declaring(release)), ("a.ts", &text)]).audit(&[]);
        assert_eq!(column(&report["findings"], "/line"), expected, "{release}");
        assert_eq!((&report["standing"], &report["undecided"]), (&json!([]), &json!([])), "{release}");
    }
}

/// Under `declaration`, the flag may give an export a type that its declaration file cannot name.
#[test]
fn an_inferred_type_that_may_have_no_name_is_undecided() {
    let library = "\
        interface Hidden { a: 1 }\n\
        type Chain = { next: Chain };\n\
        declare const key: unique symbol;\n\
        type Pick<T> = { (take: (word: string) => void): number; (take: (word: 'a') => void): T };\n\
        export declare const hidden: Pick<Hidden>, chain: Pick<Chain>, keyed: Pick<{ [key]: 1 }>, plain: Pick<{ a: 1 }>;\n\
        export declare function same<T>(value: T): T;\n\
        export declare const narrow: (word: 'a') => void;\n\
        export {};\n";
    let uses = "\
        import { chain, hidden, keyed, narrow, plain, same } from './library';\n\
        export function withDefault(value = hidden(narrow)) {}\n\
        withDefault.extra = hidden(narrow);\n\
        export const wrapped = same(() => hidden(narrow));\n\
        export const recursive = chain(narrow);\n\
        export const withKey = keyed(narrow);\n\
        export const nameable = plain(narrow);\n";
    let tsconfig = r#"{ "compilerOptions": { "strict": true, "strictFunctionTypes": false, "declaration": true } }"#;
    let report = Repo::new(&[("tsconfig.json", tsconfig), ("library.d.ts", library), ("uses.ts", uses)]).audit(&[]);
    assert_eq!(column(&report["undecided"], "/line"), [2, 3, 4, 5, 6]);
}

#[test]
fn an_old_target_iterates_only_lists() {
    let uses = "\
        type Changed<Off, On> = ((word: 'a') => void) extends (word: string) => void ? Off : On;\n\
        export const all = (words: Changed<string[], Set<string>>) => [...words];\n";
    for (target, readiness) in [("es5", "uncertain"), ("es2015", "ready")] {
        let options = json!({ "strict": true, "strictFunctionTypes": false, "target": target, "lib": ["es2015"] });
        let tsconfig = json!({ "compilerOptions": options }).to_string();
        let report = Repo::new(&[("tsconfig.json", &tsconfig), ("uses.ts", uses)]).audit(&[]);
        assert_eq!(column(&report["projects"], "/readiness"), [readiness], "{target}");
    }
}
