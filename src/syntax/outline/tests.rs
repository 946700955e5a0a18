//! An outline has to foretell what lowering gives.

use super::*;
use crate::syntax::{Dialect, ModuleDetection, parse, parse_piece};

const STATEMENTS: &[&str] = &[
    "interface Box<T = {}> extends Left<T>, Right { on?<E>(this: Box, event: E): void; }",
    "declare var one: 1, two: Map<1, 2>, three: () => void;",
    "declare const enum Kind { A = 1, B = 'from' }",
    "declare abstract class Shape { import: 'a'; export(): void }",
    "declare function make(text: '}' | \"\\\"\"): void;",
    "declare namespace Outer.Inner { interface Hidden {} }",
    "declare module Old { var hidden: 1; }",
    "type Text<T>= `a}${T extends { b: infer B } ? `${B}` : import('in-template').C}\\`$`;",
    "type Late = typeof import('late', { with: { 'type': 'json' } });",
    "import Short = Outer.Inner;",
    "/* interface Commented {} */ // import 'commented' é\n",
    "declare module 'ambient' { import 'bare'; import a = require('old'); global { var inner: 1; interface Box {} } }",
    "declare module '*.css';",
    "declare global { let added: 1, more: 2; namespace Space {} }",
    "export as namespace Library;",
    "import first, { second } from 'named';",
    "import type { Third } from \"typed\";",
    "import * as all from 'named';",
    "import required = require('named');",
    "export * from /* why */ 'star';",
    "export { first as other };",
    "export declare const exported: 1;",
];

fn names(atoms: impl IntoIterator<Item = Atom>) -> Vec<&'static str> {
    atoms.into_iter().map(Atom::as_str).collect()
}

/// The parser also takes statements that no declaration file may hold.
fn has_only_declarations(text: &str) -> bool {
    let arena = oxc_allocator::Allocator::default();
    let parsed = oxc_parser::Parser::new(&arena, text, oxc_span::SourceType::d_ts()).parse();
    parsed.program.body.iter().all(|statement| statement.is_declaration() || statement.is_module_declaration())
}

/// Whether the text has an outline.
fn check(text: &str, piece_bytes: usize) -> bool {
    check_maybe_damaged(text, piece_bytes, false)
}

fn check_maybe_damaged(text: &str, piece_bytes: usize, is_damaged: bool) -> bool {
    let Some(outline) = outline(text, piece_bytes) else { return false };
    let whole = parse(text, Dialect::Declaration, ModuleDetection::ByContent);
    if !whole.errors.is_empty() || is_damaged && !has_only_declarations(text) {
        return false;
    }
    let keys = |requests: &[Request]| requests.iter().map(|it| (it.specifier, it.mode, it.start)).collect::<Vec<_>>();
    let (foretold, real) = (keys(&outline.requests), keys(&whole.requests));
    // Damaged text may hold statements that no declaration file can. One import too many does no harm there.
    let is_covered = || real.iter().all(|key| foretold.iter().any(|other| (other.0, other.1) == (key.0, key.1)));
    assert!(foretold == real || is_damaged && is_covered(), "{text}");
    assert_eq!(outline.references, whole.references, "{text}");
    assert!(whole.augmentations.is_empty(), "{text}");
    assert_eq!(outline.pieces.iter().map(|piece| &text[piece.range.clone()]).collect::<String>(), text);
    let mut declared = Vec::new();
    for piece in &outline.pieces {
        let syntax = parse_piece(text, piece.range.clone());
        assert!(syntax.errors.is_empty(), "{text}");
        assert!(syntax.globals.keys().all(|name| piece.globals.contains(name)), "{text}");
        declared.extend(syntax.globals.into_keys());
    }
    declared.sort_unstable();
    declared.dedup();
    let mut expected: Vec<Atom> = whole.globals.into_keys().collect();
    expected.sort_unstable();
    assert_eq!(declared, expected, "{text}");
    true
}

#[test]
fn random_files_are_foretold() {
    let mut rng = fastrand::Rng::with_seed(1);
    assert!(STATEMENTS.iter().all(|statement| check(statement, 1)));
    let outlined = (0..1_500).filter(|_| {
        let statements = (0..rng.usize(1..6)).map(|_| *rng.choice(STATEMENTS).unwrap());
        let text =
            format!("/* head */\n/// <reference types='node' />\n{}", statements.collect::<Vec<_>>().join("\r\n"));
        check(&text, *rng.choice(&[1, 60, usize::MAX]).unwrap())
    });
    assert!(outlined.count() > 1_000);
}

#[test]
fn a_text_that_ends_anywhere_causes_no_panic() {
    let text = STATEMENTS[..15].join("\n");
    let ends = (0..text.len()).filter(|&end| text.is_char_boundary(end));
    let (outlined, refused): (Vec<_>, Vec<_>) = ends.partition(|&end| outline(&text[..end], 1).is_some());
    assert!(!outlined.is_empty() && refused.len() > outlined.len());
}

#[test]
fn a_module_has_only_the_globals_that_it_adds() {
    let outline = outline("interface Own {} interface Too {} declare global { var added: 1 } export {};", 1).unwrap();
    assert_eq!(outline.pieces.iter().map(|piece| names(piece.globals.clone())).collect::<Vec<_>>(), [["added"]]);
}

#[test]
fn what_skimming_cannot_tell_has_no_outline() {
    for text in [
        "export {}; declare module 'other' {}",
        "declare module 'a' { module 'b' {} }",
        "declare enum Bits { A = 1 << 2 }",
        "declare var größe: 1;",
        "declare var \\u0061: 1;",
        "import 'esc\\x61ped';",
        "declare const { a, b }: Pair;",
        "declare var a: 1, [b]: [2];",
        "import a from // why\u{2028}'a';",
        "export {}; declare global { export type { Ref } from 'vue' }",
        "declare global { interface A {} { var hoisted: 1 } }",
        "interface Open {",
        "type Crossed = [(]);",
        "/* never closed",
    ] {
        assert!(outline(text, 1).is_none(), "{text}");
    }
}

#[test]
fn fuzz_the_skimmer() {
    let header = "import a, { type B } from 'a'\nimport './b';\nexport const c = <p>it's {Array.from(a)}</p>;";
    crate::fuzz::run(300, &[STATEMENTS, &[header]].concat(), |text| {
        check_maybe_damaged(text, 1, true);
        let Some(outline) = outline_module(text, Dialect::Tsx) else { return };
        let whole = parse(text, Dialect::Tsx, ModuleDetection::Always);
        let specifiers = |requests: &[Request]| names(requests.iter().map(|request| request.specifier));
        assert!(!whole.errors.is_empty() || specifiers(&outline.requests) == specifiers(&whole.requests));
    });
}

#[test]
#[ignore = "needs a folder of installed packages, named by BIVAR_DEPENDENCIES"]
fn installed_declarations_are_foretold() {
    let walk = ignore::WalkBuilder::new(std::env::var("BIVAR_DEPENDENCIES").unwrap()).standard_filters(false).build();
    let (mut seen, mut outlined) = (rustc_hash::FxHashSet::default(), 0);
    for path in walk.map(|entry| entry.unwrap().into_path()) {
        let is_declaration = crate::discover::paths::is_declaration(&path.to_string_lossy());
        if let Some(file) = is_declaration.then(|| crate::discover::read_text(&path).ok()).flatten()
            && seen.insert(xxhash_rust::xxh3::xxh3_64(file.text.as_bytes()))
        {
            outlined += usize::from(check(&file.text, usize::MAX));
        }
    }
    println!("{outlined} of {} distinct files have an outline", seen.len());
    assert!(outlined * 2 > seen.len());
}

#[test]
fn a_file_with_a_resolution_mode_has_no_outline() {
    let text = "import type { A } from 'a' with { 'resolution-mode': 'import' };";
    assert!(outline(text, usize::MAX).is_none() && super::outline_module(text, Dialect::Ts).is_none());
}
