//! The promises of `bivar fix`, on seeded random programs, with `bivar audit` as the judge.

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Repo, column, files_in};

const SEEDS: u64 = 4;
const MODULES: usize = 5;
const STATEMENTS: usize = 8;

const TYPES: &str = "\
export interface Shape { area: number }
export interface Circle extends Shape { radius: number }
export interface Disc extends Circle { colour: string }
export declare const shape: Shape, circle: Circle, disc: Disc;
";

/// From wide to narrow: a type, a value of it, and the property that it adds.
const LEVELS: [(&str, &str, &str); 3] =
    [("Shape", "shape", "area"), ("Circle", "circle", "radius"), ("Disc", "disc", "colour")];

/// A module that compiles with the flag off. Each gives callbacks to those before it, and uses their results.
fn random_module(rng: &mut Rng, index: usize, offered: &mut Vec<(usize, String)>) -> String {
    let mut text = "import { type Shape, type Circle, type Disc, shape, circle, disc } from './types';\n".to_owned();
    text.extend((0..index).map(|earlier| format!("import * as m{earlier} from './m{earlier}';\n")));
    let earlier = offered.clone();
    for at in 0..STATEMENTS {
        let (level, wanted) = (rng.usize(..LEVELS.len()), rng.usize(..LEVELS.len()));
        let ((ty, value, _), wanted_type) = (LEVELS[level], LEVELS[wanted].0);
        let (used, given) = (LEVELS[rng.usize(..=level)].2, LEVELS[rng.usize(wanted..LEVELS.len())].1);
        let mut callback = format!("(item: {ty}) => item.{used}");
        if let Some((level, name)) = rng.choice(&earlier).filter(|_| rng.bool()) {
            text +=
                &format!("export const use{at} = {name}({}).{};\n", LEVELS[*level].1, LEVELS[rng.usize(..=*level)].2);
            callback.clone_from(name);
        }
        text += &match rng.u8(..6) {
            0 => format!("declare const list{at}: {wanted_type}[];\nlist{at}.forEach({callback});\n"),
            1 => format!(
                "function each{at}(visit: (item: {wanted_type}) => void) {{ visit({given}); }}\neach{at}({callback});\n"
            ),
            2 => format!(
                "export interface Options{at} {{ on: (item: {wanted_type}) => void }}\nconst options{at}: Options{at} = {{\n  on: {callback},\n}};\noptions{at}.on({given});\n"
            ),
            3 => format!(
                "class Box{at}<T> {{ put = (item: T) => {{}}; }}\nexport const box{at}: Box{at}<Shape> = new Box{at}<{ty}>();\nbox{at}.put({value});\n"
            ),
            _ => {
                offered.push((level, format!("m{index}.same{at}")));
                format!("export const same{at} = (item: {ty}) => item;\n")
            }
        };
    }
    text
}

/// What the compiler would emit, for the few kinds of line that `random_module` writes: a stand-in that is changed by
/// any edit to a name, a literal or a call.
fn values_in(repo: &Repo) -> Vec<String> {
    let is_type = |word: &&str| {
        word.starts_with(char::is_uppercase) || ["type", "item", "bivarianceHack", "bivariant", "void"].contains(word)
    };
    let sources = files_in(&repo.path("")).into_iter().filter(|(name, _)| name.ends_with(".ts"));
    let words = |(_, bytes): (String, Vec<u8>)| {
        let text = String::from_utf8(bytes).unwrap();
        let text = text.split("\n/** A function type").next().unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("// @ts-expect-error"));
        let words =
            code.flat_map(|line| line.split(|char: char| !char.is_alphanumeric())).filter(|word| !word.is_empty());
        words.filter(|word| !is_type(word)).collect::<Vec<_>>().join(" ")
    };
    sources.map(words).collect()
}

fn findings(report: &Value) -> u64 {
    assert_eq!([&report["summary"]["standing_errors"], &report["summary"]["undecided"]], [0, 0], "{report:#}");
    report["summary"]["findings"]["function-bivariance"].as_u64().unwrap()
}

#[test]
fn every_level_keeps_its_promises() {
    let mut kinds = Vec::new();
    for seed in 0..SEEDS {
        let (mut rng, mut offered, repo) = (Rng::with_seed(seed), Vec::new(), Repo::loose(&[("types.ts", TYPES)]));
        (0..MODULES)
            .for_each(|index| repo.write(&format!("m{index}.ts"), random_module(&mut rng, index, &mut offered)));
        let (values, mut left) = (values_in(&repo), findings(&repo.audit(&[])));
        for allowed in [&[][..], &["--allow", "waive"], &["--allow", "waive,suppress"]] {
            let fix = |more: &[&str]| -> Value {
                serde_json::from_str(&repo.run(&[&["fix", "--json"], allowed, more].concat()).stdout).unwrap()
            };
            let planned = fix(&["--threads", "1"]);
            let account = fix(&["--write", "--threads", "3"]);
            assert_eq!(planned, account, "seed {seed}");
            let cleared: u64 = column(&account["edits"], "/clears").iter().map(|clears| clears.as_u64().unwrap()).sum();
            assert_eq!([&account["before"], &account["after"]], [left, left - cleared], "seed {seed}");
            left -= cleared;
            assert_eq!(findings(&repo.audit(&[])), left, "seed {seed}");
            assert_eq!(values_in(&repo), values, "seed {seed}");
            assert_eq!(fix(&[])["edits"], serde_json::json!([]), "seed {seed}");
            kinds.extend(column(&account["edits"], "/kind"));
        }
        assert_eq!(left, 0, "seed {seed}");
    }
    assert!(["repair", "waive", "suppress"].iter().all(|kind| kinds.contains(&(*kind).into())), "{kinds:?}");
}
