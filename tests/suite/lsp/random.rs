//! After any edits, saved or not, the open files have the findings of a fresh `check` on the same texts.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::client::{Client, range};
use super::{checked, described};
use crate::support::*;

const FILES: [&str; 5] = ["a.ts", "b.ts", "sub/c.ts", "D.vue", "globals.ts"];
const TYPES: [&str; 5] = ["string", "string | number", "unknown", "'é😀'", "Shared"];
const LINES: usize = 5;

/// One of the things that line `at` of a file may say. Each line declares other names, so every text parses.
fn line(rng: &mut Rng, file: &str, at: usize) -> String {
    let (ty, other) = (TYPES[rng.usize(..TYPES.len())], ["a", "b", "sub/c"][rng.usize(..3)]);
    let up = if file.starts_with("sub/") { ".." } else { "." };
    match (at, rng.u8(..6)) {
        (0, 0) if file == "globals.ts" => "export {};".to_owned(),
        (1, 1..) if file == "globals.ts" => format!("type Shared = {};", TYPES[rng.usize(..4)]),
        _ if file == "globals.ts" => String::new(),
        (0, 0) => format!("declare const taken: (value: {ty}) => void;"),
        (0, _) => format!("import {{ given as taken }} from '{up}/{other}';"),
        (1, 0) => format!("const given = (value: {ty}) => {{}};"),
        (1, 1) => format!("export const given = (value: {ty}) => value.length;"),
        (1, _) => format!("export const given = (value: {ty}) => {{}};"),
        (2, 0) => "// bivar-ignore function-bivariance: known".to_owned(),
        (2, 1) => "// @ts-ignore".to_owned(),
        (2, _) => format!("interface Sink {{ put(item: {ty}): void }}"),
        (3, _) => format!("/* é😀 */ const used: (value: {ty}) => void = taken;"),
        (_, 0) => "declare global { interface Extra { more: 1 } }".to_owned(),
        _ => format!("class Bin implements Sink {{ put(item: {ty}) {{}} }}"),
    }
}

fn text(file: &str, lines: &[String]) -> String {
    let code = lines.join("\n") + "\n";
    if file.ends_with(".vue") { format!("<script lang=\"ts\">\n{code}</script>\n") } else { code }
}

/// Returns how many findings were compared.
fn play(seed: u64, steps: usize) -> usize {
    let mut rng = Rng::with_seed(seed);
    // `fresh` has on its disk what the editor shows.
    let [repo, fresh] = [(); 2]
        .map(|()| Repo::new(&[("tsconfig.json", &LOOSE.replacen('{', r#"{ "include": ["**/*.ts", "*.vue"],"#, 1))]));
    let mut saved =
        BTreeMap::from(FILES.map(|file| (file, Vec::from_iter((0..LINES).map(|at| line(&mut rng, file, at))))));
    let (mut shown, mut open, mut compared) = (saved.clone(), BTreeSet::new(), 0);
    saved.iter().for_each(|(file, lines)| repo.write(file, text(file, lines)));
    let mut client = Client::start(&repo);
    for step in 0..steps {
        let (file, at) = (FILES[rng.usize(..FILES.len())], rng.usize(..LINES));
        let (new, lines) = (line(&mut rng, file, at), shown.get_mut(file).unwrap());
        let row = at + usize::from(file.ends_with(".vue"));
        match (open.contains(file), rng.u8(..10)) {
            (false, 0..6) => {
                client.open_as(file, &text(file, lines));
                open.insert(file);
            }
            (false, 6) => {
                _ = std::fs::remove_file(repo.path(file));
                client.say_disk_changed();
            }
            (true, 0) => {
                client.close(file);
                open.remove(file);
                lines.clone_from(&saved[file]);
            }
            (false, _) | (true, 1) => {
                if !open.contains(file) {
                    lines[at] = new;
                }
                repo.write(file, text(file, lines));
                saved.insert(file, lines.clone());
                client.say_disk_changed();
            }
            (true, way) => {
                // It may be typed in two parts, with a request in between.
                let (first, rest) =
                    new.split_at(if way < 5 { new.floor_char_boundary(rng.usize(..=new.len())) } else { 0 });
                let [old_end, first_end] = [&*lines[at], first].map(|part| (row, part.encode_utf16().count()));
                client.edit(file, range((row, 0), old_end), first);
                if way < 4 {
                    client.pull(file);
                }
                client.edit(file, range(first_end, first_end), rest);
                lines[at] = new;
            }
        }
        for (file, lines) in &shown {
            fresh.write(file, text(file, lines));
            if !open.contains(file) && !repo.path(file).exists() {
                std::fs::remove_file(fresh.path(file)).unwrap();
            }
        }
        if let Some(file) = rng.choice(&open) {
            let expected = checked(&fresh, file);
            assert_eq!(
                described(&client.pull(file)),
                expected,
                "seed {seed}, step {step}, {file} among {open:?}: {shown:#?}"
            );
            compared += expected.len();
        }
    }
    compared
}

/// `BIVAR_LSP_SEEDS` runs more than the usual two.
#[test]
fn random_edits_give_the_findings_of_a_fresh_check() {
    let seeds = std::env::var("BIVAR_LSP_SEEDS").map_or(2, |seeds| seeds.parse().unwrap());
    let compared: usize = (0..seeds).map(|seed| play(seed, 60)).sum();
    assert!(compared > 10, "only {compared} findings were compared");
}
