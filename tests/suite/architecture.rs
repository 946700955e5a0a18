//! Holds the code to ARCHITECTURE.md: the order of the stages, no import cycles, and the functions that it names.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::checkout;

/// The code of each module, without its unit tests, by its path such as `report::format::csv`.
fn modules() -> BTreeMap<String, String> {
    fn collect(folder: &Path, prefix: &str, all: &mut BTreeMap<String, String>) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            if ["tests", "fuzz", "lib", "main"].contains(&name) {
                continue;
            } else if path.is_dir() {
                collect(&path, &format!("{prefix}{name}::"), all);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let module =
                    if name == "mod" { prefix.trim_end_matches(':').to_owned() } else { [prefix, name].concat() };
                let text = fs::read_to_string(&path).unwrap();
                all.insert(module, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned());
            }
        }
    }
    let mut all = BTreeMap::new();
    collect(&checkout("src"), "", &mut all);
    all
}

/// The modules that `text` names by a path from `crate` or `super`.
fn imports<'m>(module: &str, text: &str, all: &'m BTreeMap<String, String>) -> BTreeSet<&'m str> {
    let mut found = BTreeSet::new();
    for (at, root) in text.match_indices("crate::").chain(text.match_indices("super::")) {
        if text[..at].ends_with(':') || text[..at].ends_with("(in ") {
            continue;
        }
        let rest = &text[at..];
        let (path, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap());
        let grouped = after.strip_prefix('{').map_or("", |group| group.split('}').next().unwrap());
        for last in grouped.split(',') {
            let whole = format!("{path}{}", last.trim());
            let mut parts: Vec<&str> = if root == "super::" { module.split("::").collect() } else { Vec::new() };
            for part in whole.split("::").filter(|&part| part != "crate") {
                if part == "super" { _ = parts.pop() } else { parts.push(part) }
            }
            let named = (1..=parts.len()).rev().find_map(|length| all.get_key_value(&parts[..length].join("::")));
            found.extend(named.map(|(name, _)| name.as_str()));
        }
    }
    found
}

fn stage(module: &str) -> &str {
    module.split("::").next().unwrap()
}

#[test]
fn a_stage_imports_only_earlier_ones() {
    let map = fs::read_to_string(checkout("ARCHITECTURE.md")).unwrap();
    let order: Vec<&str> = map.lines().find(|line| line.contains(" → ")).unwrap().split(" → ").collect();
    let position = |module| order.iter().position(|&name| name == stage(module));
    let all = modules();
    for (module, text) in &all {
        let own = position(module).unwrap_or_else(|| panic!("{module} is not on the map"));
        for import in imports(module, text, &all) {
            assert!(position(import) <= Some(own), "{module} imports {import}, which comes later");
        }
    }
}

/// A module and its parent may use each other. So may those of the checker, as types and expressions do.
#[test]
fn no_files_import_each_other_in_a_cycle() {
    let all = modules();
    let is_within = |inner: &str, outer: &str| format!("{inner}::").starts_with(&format!("{outer}::"));
    let next = |module: &str| {
        let mut others = imports(module, &all[module], &all);
        others.retain(|other| !is_within(module, other) && !is_within(other, module) && stage(other) != "checker");
        others
    };
    assert!(next("cli::publish").contains("cli::config"), "the imports were not read");
    for start in all.keys() {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start.as_str()]);
        while let Some(module) = pending.pop() {
            let found = next(module);
            assert!(!found.contains(start.as_str()), "{start} leads to {module}, which imports it");
            pending.extend(found.into_iter().filter(|&other| seen.insert(other)));
        }
    }
}

/// The walk-through names each function as `module::function`.
#[test]
fn the_functions_on_the_map_exist() {
    let (map, all) = (fs::read_to_string(checkout("ARCHITECTURE.md")).unwrap(), modules());
    let named: Vec<(&str, &str)> =
        map.split('`').skip(1).step_by(2).filter_map(|code| code.rsplit_once("::")).collect();
    assert!(named.len() >= 10, "the walk-through was not read");
    for (module, function) in named {
        let text = all.get(module).unwrap_or_else(|| panic!("there is no module {module}"));
        let is_defined = ['(', '<'].iter().any(|next| text.contains(&format!("fn {function}{next}")));
        assert!(is_defined, "{module} has no function {function}");
    }
}
