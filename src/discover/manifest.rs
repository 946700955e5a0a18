//! A `package.json`, and the maps by which it and a tsconfig rewrite specifiers.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::json::{self, Object};
use super::paths::capture;
use super::version::{self, Release};

const DEPENDENCY_FIELDS: [&str; 4] = ["devDependencies", "dependencies", "peerDependencies", "optionalDependencies"];

#[derive(Debug)]
pub struct Manifest(Object);

/// The conditions that hold in `exports` and `imports`.
#[derive(Clone, Copy)]
pub struct Conditions<'c> {
    pub names: &'c [&'c str],
    pub release: Release,
}

impl Manifest {
    pub fn new(fields: Object) -> Manifest {
        Manifest(fields)
    }

    pub fn get(&self, field: &str) -> Option<&Value> {
        self.0.get(field)
    }

    pub fn text(&self, field: &str) -> Option<&str> {
        self.get(field)?.as_str().filter(|text| !text.is_empty())
    }

    /// The names and ranges of every kind of dependency.
    pub fn dependencies(&self) -> impl Iterator<Item = (&str, &str)> {
        let tables = DEPENDENCY_FIELDS.iter().filter_map(|field| self.get(field)?.as_object());
        tables.flatten().filter_map(|(name, range)| Some((name.as_str(), range.as_str()?)))
    }

    pub fn dependency(&self, name: &str) -> Option<&str> {
        DEPENDENCY_FIELDS.iter().find_map(|field| self.get(field)?.get(name)?.as_str())
    }

    /// Whether installing this package brings `name` too, or expects it to be there.
    pub fn requires(&self, name: &str) -> bool {
        let lists = |field| self.get(field).and_then(|table| table.get(name));
        let is_optional = lists("peerDependenciesMeta").is_some_and(|meta| meta["optional"] == true);
        lists("dependencies").is_some() || lists("peerDependencies").is_some() && !is_optional
    }

    pub fn has_exports(&self) -> bool {
        self.get("exports").is_some_and(|exports| !exports.is_null())
    }

    /// Every target of `exports` for `subpath`, best first. The compiler goes on to the next when a file is missing.
    pub fn exported(&self, subpath: &str, conditions: Conditions<'_>) -> Vec<String> {
        let mut targets = Vec::new();
        match self.get("exports") {
            Some(Value::Object(table)) if table.keys().next().is_some_and(|key| key.starts_with('.')) => {
                let key = if subpath.is_empty() { ".".to_owned() } else { format!("./{subpath}") };
                targets = look_up(table, &key, conditions);
            }
            Some(main) if subpath.is_empty() => _ = gather(main, &str::to_owned, conditions, &mut targets),
            _ => {}
        }
        targets.retain(|target| target.starts_with("./"));
        targets
    }

    /// Every target of `imports` for `#specifier`, best first.
    pub fn imported(&self, specifier: &str, conditions: Conditions<'_>) -> Vec<String> {
        let table = self.get("imports").and_then(Value::as_object);
        table.map(|table| look_up(table, specifier, conditions)).unwrap_or_default()
    }

    /// The entry of `typesVersions` for this release.
    pub fn versioned_paths(&self, release: Release) -> Option<PathMap> {
        let (_, table) =
            self.get("typesVersions")?.as_object()?.iter().find(|(key, _)| version::in_range(release, key))?;
        Some(PathMap::new(table.as_object()?))
    }
}

fn look_up(table: &Object, key: &str, conditions: Conditions<'_>) -> Vec<String> {
    let mut targets = Vec::new();
    if let Some(value) = table.get(key) {
        gather(value, &str::to_owned, conditions, &mut targets);
        return targets;
    }
    // A key that ends in `/` maps a whole folder.
    let matches = table.iter().filter_map(|(pattern, value)| {
        let rest = capture(pattern, key).or_else(|| key.strip_prefix(pattern).filter(|_| pattern.ends_with('/')))?;
        Some((pattern, value, rest))
    });
    let best =
        matches.max_by_key(|(pattern, ..)| (pattern.find('*').map_or(pattern.len(), |at| at + 1), pattern.len()));
    if let Some((pattern, value, rest)) = best {
        let fill =
            |target: &str| if pattern.contains('*') { target.replace('*', rest) } else { [target, rest].concat() };
        gather(value, &fill, conditions, &mut targets);
    }
    targets
}

/// Returns `None` at a `null`, which hides whatever follows it.
fn gather(
    value: &Value,
    fill: &dyn Fn(&str) -> String,
    conditions: Conditions<'_>,
    targets: &mut Vec<String>,
) -> Option<()> {
    match value {
        Value::Null => return None,
        Value::String(target) => targets.push(fill(target)),
        Value::Array(values) => values.iter().try_for_each(|value| gather(value, fill, conditions, targets))?,
        Value::Object(branches) => {
            for (name, value) in branches {
                let is_version =
                    name.strip_prefix("types@").is_some_and(|range| version::in_range(conditions.release, range));
                if name == "default" || is_version || conditions.names.contains(&name.as_str()) {
                    gather(value, fill, conditions, targets)?;
                }
            }
        }
        Value::Bool(_) | Value::Number(_) => {}
    }
    Some(())
}

/// A tsconfig's `paths`, or one entry of `typesVersions`.
#[derive(Debug, Default)]
pub struct PathMap {
    exact: FxHashMap<String, Vec<String>>,
    /// The longest prefix first.
    patterns: Vec<(String, Vec<String>)>,
}

impl PathMap {
    pub fn new(table: &Object) -> PathMap {
        let entries =
            table.iter().map(|(key, targets)| (key.clone(), json::strings(targets).map(str::to_owned).collect()));
        let (mut patterns, exact): (Vec<_>, Vec<_>) = entries.partition(|(key, _)| key.contains('*'));
        patterns.sort_by_key(|(key, _)| std::cmp::Reverse(key.find('*')));
        PathMap { exact: exact.into_iter().collect(), patterns }
    }

    /// Whether a target starts from the folder of whichever tsconfig inherits the map.
    pub fn has_config_dir(&self) -> bool {
        let lists = self.exact.values().chain(self.patterns.iter().map(|(_, targets)| targets));
        lists.flatten().any(|target| target.starts_with("${"))
    }

    /// The places to try for `specifier`, from the one key that matches best.
    pub fn targets(&self, specifier: &str) -> Vec<String> {
        if let Some(targets) = self.exact.get(specifier) {
            return targets.clone();
        }
        let best = self.patterns.iter().find_map(|(key, targets)| Some((capture(key, specifier)?, targets)));
        best.into_iter()
            .flat_map(|(rest, targets)| targets.iter().map(|target| target.replacen('*', rest, 1)))
            .collect()
    }
}
