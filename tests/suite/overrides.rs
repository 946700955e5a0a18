//! `--with`: compiler options that win over every tsconfig.

use serde_json::json;

use crate::support::*;

/// A finding on line 2, but only under `strictNullChecks`.
const NULLABLE: &str = "\
const shout = (word: string) => word;
export const show: (value: string | null) => void = shout;
";

fn repo(options: &str) -> Repo {
    Repo::new(&[("tsconfig.json", &format!(r#"{{ "compilerOptions": {{ {options} }} }}"#)), ("a.ts", NULLABLE)])
}

#[test]
fn with_strict_asks_what_the_flag_costs_and_does_not_turn_it_on() {
    let repo = repo("");
    assert_eq!(repo.audit(&[])["findings"], json!([]));
    let report = repo.audit(&["--with", "STRICT"]);
    assert_eq!(column(&report["findings"], "/line"), [2]);
    assert_eq!(report["scope"]["with"], json!(["strict=true"]));
    assert_eq!(report["packages"][0]["readiness"], "blocked");
}

#[test]
fn an_option_wins_only_over_the_one_of_its_name() {
    let repo = repo(r#""strictNullChecks": false"#);
    assert_eq!(repo.audit(&["--with", "strict"])["summary"]["findings"]["function-bivariance"], 0);
    let unset = repo.audit(&["--with", "strict", "--with", "strictNullChecks=null"]);
    assert_eq!(unset["summary"]["findings"]["function-bivariance"], 1);
}

#[test]
fn the_command_line_wins_over_the_file_and_files_without_a_tsconfig_count() {
    let repo = Repo::new(&[("a.ts", NULLABLE), ("bivar.toml", "with = ['strictNullChecks', 'lib=ES2022,dom']")]);
    assert_eq!(column(&repo.audit(&[])["findings"], "/line"), [2]);
    let report = repo.audit(&["--with", "strictNullChecks=false"]);
    assert_eq!(report["findings"], json!([]));
    assert_eq!(report["scope"]["with"], json!(["lib=es2022,dom", "strictNullChecks=false"]));
}

#[test]
fn bad_names_and_values_are_refused() {
    let repo = repo("");
    for (option, complaint) in [
        ("strictNulChecks", "did you mean `strictNullChecks`?"),
        ("strictFunctionTypes=false", "cannot be overridden"),
        ("strict=yes", "takes true or false"),
        ("target", "needs a value"),
        ("target=es1999", "takes one of es5"),
        ("lib=es2022,dmo", "takes a list"),
        ("outDir=x", "not a type-checking option"),
    ] {
        repo.run(&["audit", "--with", option]).refuses(complaint);
    }
    repo.write("bivar.toml", "with = ['nope']");
    repo.run(&["audit"]).refuses("bivar.toml:1: `nope` is not");
}

#[test]
fn shards_under_different_options_do_not_merge() {
    let repo = repo("");
    repo.run(&["audit", "--shard", "1/2", "--out", "one"]).exits(0);
    repo.run(&["audit", "--shard", "2/2", "--out", "two", "--with", "noUnusedLocals"]).exits(0);
    repo.run(&["merge", "one", "two"]).refuses("their --with differ");
}
