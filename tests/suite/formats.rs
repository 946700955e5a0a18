//! The report files, and the users' text staying text in each.

use serde_json::{Value, json};

use crate::support::*;

/// A name and a type that would be a formula, a link and a script if they were not treated as text.
const FILE: &str = "=SUM(1,2) [ż](x) #.ts";
const TYPE: &str = "\"</script><img src=x onerror=alert(1)> /*data*/ @here\"";

fn awkward() -> Repo {
    let source =
        format!("declare const f: (word: {TYPE}) => void;\n/* 😀 */ export const g: (value: string) => void = f;");
    let repo = Repo::loose(&[
        ("package.json", r#"{ "name": "@t/app" }"#),
        (FILE, &source),
        ("broken.ts", "const = ;"),
        ("sink.ts", METHOD_FINDING),
    ]);
    repo.audit(&["--format", ALL_FORMATS]);
    repo
}

#[test]
fn the_schema_rejects_a_wrong_report() {
    let report = awkward().report();
    for (pointer, value) in
        [("/findings/0/line", json!(0)), ("/variance/0/loose", json!("up")), ("/schema_version", json!(2))]
    {
        let mut wrong = report.clone();
        *wrong.pointer_mut(pointer).unwrap() = value;
        assert!(violation(&report_schema(), &wrong).is_some(), "{pointer}");
    }
}

#[test]
fn no_csv_cell_starts_a_formula() {
    let repo = awkward();
    let (findings, variance) = (repo.read("bivar-reports/findings.csv"), repo.read("bivar-reports/variance.csv"));
    assert!(findings.starts_with("\u{feff}rule,") && variance.starts_with("package,"));
    let rows = |text: &str| csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect::<Vec<_>>();
    let (findings, variance) = (rows(&findings), rows(&variance));
    assert_eq!((&findings[0][2], &findings[0][3], &findings[0][16]), ("'@t/app", &*format!("'{FILE}"), TYPE));
    assert_eq!((findings.len(), &variance[0][4]), (2, "Sink"));
    assert!(findings.iter().chain(&variance).flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
}

#[test]
fn the_page_holds_users_text_only_as_data() {
    let page = awkward().read("bivar-reports/report.html");
    assert!(!page.contains("<img") && !page.contains(" src=\"http"));
    let (_, rest) = page.split_once(r#"<script id="data" type="application/json">"#).unwrap();
    let data: Value = serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap();
    let strings = data["strings"].as_array().unwrap();
    assert!(strings.contains(&FILE.into()) && strings.contains(&TYPE.into()));
}

#[test]
fn markdown_holds_users_text_only_in_code_spans() {
    let summary = awkward().read("bivar-reports/summary.md");
    let prose: String = summary.split('`').step_by(2).collect();
    for markup in ["<img", "@", "]("] {
        assert!(summary.contains(markup) && !prose.contains(markup), "{markup} in:\n{summary}");
    }
}

#[test]
fn markdown_fits_a_comment_however_much_is_found() {
    let long = "x".repeat(150);
    let source: String = (0..300)
        .map(|n| format!("export const {long}{n}: (a: string) => void = (a: '{long}{n}') => {{}};\n"))
        .collect();
    let repo = Repo::loose(&[("a.ts", &source), ("old.json", r#"{ "schema_version": 1, "findings": [] }"#)]);
    repo.audit(&["--format", "json,markdown", "--baseline", "old.json"]);
    let summary = repo.read("bivar-reports/summary.md");
    assert!(summary.contains("290 more") && summary.len() < 65_536);
}

#[test]
fn sarif_has_regions_related_locations_and_fingerprints() {
    let repo = awkward();
    let run = &repo.json("bivar-reports/report.sarif")["runs"][0];
    let result = &run["results"][0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "%3DSUM%281%2C2%29%20%5B%C5%BC%5D%28x%29%20%23.ts");
    assert_eq!(json!([place["region"]["startLine"], place["region"]["startColumn"]]), json!([2, 23]));
    assert_eq!(column(&result["relatedLocations"], "/physicalLocation/region/startLine"), [1, 2]);
    assert_eq!(result["partialFingerprints"]["bivar/v1"], repo.report()["findings"][0]["fingerprint"]);
    assert_eq!(column(&run["results"], "/level"), ["error", "warning"]);
    assert_eq!(run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"], result["ruleId"]);
    assert_eq!(run["invocations"][0]["toolExecutionNotifications"][0]["level"], "warning");
}

#[test]
#[ignore = "needs OASIS's sarif-schema-2.1.0.json, named by BIVAR_SARIF_SCHEMA"]
fn sarif_matches_its_schema() {
    let schema = std::fs::read(std::env::var_os("BIVAR_SARIF_SCHEMA").expect("BIVAR_SARIF_SCHEMA")).unwrap();
    let repo = awkward();
    repo.audit(&["--format", "sarif", "--baseline", "bivar-reports"]);
    assert_eq!(violation(&serde_json::from_slice(&schema).unwrap(), &repo.json("bivar-reports/report.sarif")), None);
}

#[test]
fn gitlab_gets_an_issue_a_finding() {
    let repo = awkward();
    let issues = repo.json("bivar-reports/gitlab.json");
    assert_eq!(column(&issues, "/severity"), ["major", "minor"]);
    assert_eq!(issues[0]["location"], json!({ "path": FILE, "lines": { "begin": 2 } }));
    assert_eq!(column(&issues, "/fingerprint"), column(&repo.report()["findings"], "/fingerprint"));
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_drive_the_terminal() {
    let run = Repo::loose(&[("a\x1b[2J.ts", FUNCTION_FINDING)]).run(&["audit"]).prints("a\\u{1b}[2J.ts");
    assert!(!run.stdout.contains('\x1b'));
}

#[test]
fn a_backtick_in_a_type_stays_within_its_code_span() {
    let source = "const f = (name: `on${string}`) => name;\nexport const g: (value: string) => void = f;";
    let repo = Repo::loose(&[("a.ts", source)]);
    repo.audit(&["--format", "json,markdown"]);
    let summary = repo.read("bivar-reports/summary.md");
    assert!(summary.contains("`` `on${string}` ``"), "{summary}");
}

#[test]
fn a_source_url_must_be_an_address_with_a_place_for_the_path() {
    let repo = awkward();
    repo.run(&["audit", "--source-url", "javascript://{path}"]).refuses("must start with");
    repo.run(&["audit", "--source-url", "https://example.com/{page}"]).refuses("needs {path}");
    repo.write("bivar.toml", "source-url = 'https://example.com/{path}#L{line}'");
    repo.audit(&["--format", "html,json"]);
    assert!(repo.read("bivar-reports/report.html").contains("https://example.com/{path}#L{line}"));
}

#[test]
fn control_characters_do_not_reach_the_csv() {
    let source = "const f = (word: string) => word;\nexport const g: (value: unknown) => void = f;";
    let repo = Repo::loose(&[("package.json", r#"{ "name": "a\u001b[2J\u0000\nb" }"#), ("a.ts", source)]);
    repo.audit(&[]);
    let csv = repo.read("bivar-reports/findings.csv");
    assert!(csv.contains(r"a\u{1b}[2J\u{0}\nb") && csv.lines().count() == 2, "{csv}");
}

/// Merges the stored report, as the only shard, with copies of its first finding in place of its findings.
fn render_edited(count: usize, formats: &str, edit: impl Fn(usize, &mut Value)) -> (Repo, Run) {
    let repo = Repo::copy_of("tests/fixtures/version-1");
    let mut report = repo.json("report.json");
    report["scope"]["shard"] = json!({ "index": 1, "count": 1, "input": "0", "projects": [] });
    let mut first = report["findings"][0].clone();
    (first["narrow"], first["wide"], first["level"]) = (Value::Null, Value::Null, "error".into());
    let copy = |index: usize| {
        let mut finding = first.clone();
        finding["line"] = (index + 1).into();
        edit(index, &mut finding);
        finding
    };
    report["findings"] = (0..count).map(copy).collect();
    repo.write("report.json", report.to_string());
    let run = repo.run(&["merge", "report.json", "--format", formats]);
    (repo, run)
}

#[test]
fn a_refuted_finding_is_no_error_for_a_service() {
    let (repo, _) = render_edited(2, "sarif,gitlab", |index, finding| finding["confirmed"] = (index == 1).into());
    assert_eq!(column(&repo.json("bivar-reports/report.sarif")["runs"][0]["results"], "/level"), ["error", "note"]);
    assert_eq!(column(&repo.json("bivar-reports/gitlab.json"), "/severity"), ["info", "major"]);
}

#[test]
fn sarif_stays_within_githubs_limit_and_keeps_the_errors() {
    let (repo, run) = render_edited(25_002, "sarif", |index, finding| {
        finding["level"] = if index < 25_001 { "warning" } else { "error" }.into();
    });
    assert!(run.stderr.contains("25,000 of the 25,002"), "{}", run.stderr);
    let log = repo.json("bivar-reports/report.sarif");
    let levels = column(&log["runs"][0]["results"], "/level");
    assert_eq!((levels.len(), &levels[0]), (25_000, &json!("error")));
    let notice = log["runs"][0]["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"].to_string();
    assert!(notice.contains("0 errors, 2 warnings"), "{notice}");
}
