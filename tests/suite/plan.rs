//! The migration plan: causes, readiness, order and owners.

use serde_json::json;

use crate::support::*;

const HANDLER: &str = "export const onWord = (word: string) => word;\n";
const USES: &str = "\
import { onWord } from '@t/handlers';
type Listener = (value: string | number) => void;
export const first: Listener = onWord;
export const second: Listener = onWord;
";

#[test]
fn findings_with_the_same_parameters_share_a_cause() {
    let repo = Repo::new(&[("CODEOWNERS", "* @apps-team\n/packages/handlers/ @handlers-team\n")])
        .package("app", LOOSE, &format!("{FUNCTION_FINDING}{USES}"))
        .package("handlers", STRICT, HANDLER);
    let report = repo.audit(&[]);
    assert_eq!(column(&report["causes"], "/findings"), [2, 1]);
    let largest = &report["causes"][0];
    assert_eq!(json!([largest["file"], largest["owners"]]), json!(["packages/handlers/index.ts", ["@handlers-team"]]));
    assert_eq!(column(&report["findings"], "/owners/0"), ["@apps-team"; 3]);
    assert_eq!(report["packages"][0]["blocked_by"], json!(column(&report["causes"], "/id")));

    repo.write("packages/handlers/index.ts", format!("\n\n{HANDLER}"));
    assert_eq!(repo.audit(&[])["causes"][0]["id"], largest["id"]);
    repo.write("packages/handlers/index.ts", HANDLER.replace("string", "string | number"));
    assert_eq!(column(&repo.audit(&[])["causes"], "/findings"), [1]);
}

#[test]
fn packages_come_in_migration_order() {
    let two_causes = format!("{HANDLER}{FUNCTION_FINDING}export const other: (value: unknown) => void = shout;");
    let report = Repo::new(&[])
        .package("app", LOOSE, USES)
        .package("broken", LOOSE, "export const = ;")
        .package("done", STRICT, METHOD_FINDING)
        .package("handlers", LOOSE, &two_causes)
        .package("small", LOOSE, FUNCTION_FINDING)
        .package("unsure", LOOSE, UNDECIDED_SITE)
        .package("willing", LOOSE, METHOD_FINDING)
        .audit(&[]);
    let packages = &report["packages"];
    let names = ["willing", "broken", "unsure", "small", "handlers", "app", "done"].map(|name| format!("@t/{name}"));
    assert_eq!(column(packages, "/name"), names);
    assert_eq!(
        column(packages, "/readiness"),
        ["ready", "uncertain", "uncertain", "blocked", "blocked", "blocked", "strict"]
    );
    assert_eq!(json!(column(packages, "/order")), json!([1, 2, 3, 4, 5, 6, null]));
    assert_eq!(packages[5]["waits_for"], json!(["@t/handlers"]));
    let line = "Add `\"strictFunctionTypes\": true` to `compilerOptions` in packages/willing/tsconfig.json.";
    assert_eq!(packages[0]["next_step"], line);
}

#[test]
fn packages_that_wait_for_each_other_still_get_an_order() {
    let half = |other: &str| {
        format!("import {{ onWord as f }} from '@t/{other}';\n{HANDLER}export const g: (x: unknown) => void = f;")
    };
    let report = Repo::new(&[]).package("a", LOOSE, &half("b")).package("b", LOOSE, &half("a")).audit(&[]);
    assert_eq!(column(&report["packages"], "/waits_for/0"), ["@t/b", "@t/a"]);
    assert_eq!(column(&report["packages"], "/order"), [1, 2]);
}

#[test]
fn a_ready_package_is_told_when_it_shares_its_tsconfig() {
    let repo = Repo::loose(&[
        ("a/package.json", r#"{ "name": "a" }"#),
        ("a/index.ts", "export {};"),
        ("b/package.json", r#"{ "name": "b" }"#),
        ("b/index.ts", FUNCTION_FINDING),
    ]);
    repo.run(&["audit"]).prints("or wait for b, with which it shares tsconfig.json");
}

#[test]
fn a_broken_base_tsconfig_leaves_no_package_ready() {
    let repo = Repo::new(&[("tsconfig.base.json", "{ nonsense")]);
    let report =
        repo.package("a", r#"{ "extends": "../../tsconfig.base.json" }"#, "export {};").audit(&["--fail-on", "none"]);
    assert_ne!(report["problems"], json!([]));
    assert_ne!(report["packages"][0]["readiness"], "ready");
}

#[test]
fn packages_with_one_name_are_kept_apart() {
    let manifest = r#"{ "name": "twin" }"#;
    let repo =
        Repo::loose(&[("a/package.json", manifest), ("a/a.ts", ""), ("b/package.json", manifest), ("b/b.ts", "")]);
    assert_eq!(column(&repo.audit(&[])["packages"], "/name"), ["twin (a)", "twin (b)"]);
}

#[test]
fn owners_are_found_in_each_place_and_from_a_subfolder() {
    for place in [".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS"] {
        let files = [
            (".git/HEAD", ""),
            (place, "/web/src/ @web-team"),
            ("web/tsconfig.json", LOOSE),
            ("web/src/a.ts", FUNCTION_FINDING),
        ];
        assert_eq!(Repo::new(&files).audit(&["web"])["packages"][0]["owners"], json!(["@web-team"]), "{place}");
    }
}
