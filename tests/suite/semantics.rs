//! Runs the TypeScript files in `tests/semantics`, which carry their expectations beside the lines they are about.
//!
//! `// finding: RULE [TSCODE]`, `// variance: PARAMETER MODE=VARIANCE…`, `// standing` and `// undecided`, joined by
//! `; `. A finding, a standing error or an undecided site with no expectation fails, and so does an expectation with
//! none. `// standing` alone is met in every file but `rules_*`, since a report lists only mismatches.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Map, Value, json};

use crate::support::{Repo, checkout};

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
    let repo = Repo::new(&[]);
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
                _ if mark == "undecided" => _ = findings.insert(format!("{file}:{line} undecided")),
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
