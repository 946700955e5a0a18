//! What can be told from a path or a specifier alone.

use std::path::{Component, Path, PathBuf};

pub const NODE_MODULES: &str = "node_modules";

/// Removes `.` and `..` without looking at the disk, as the compiler does.
pub fn normalize(path: &Path) -> PathBuf {
    let mut result = PathBuf::with_capacity(path.as_os_str().len());
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = result.pop(),
            other => result.push(other),
        }
    }
    result
}

/// `text` as a configuration file means it, in which `\` separates too.
pub fn join(folder: &Path, text: &str) -> PathBuf {
    normalize(&folder.join(text.replace('\\', "/")))
}

/// The way from `folder` to `path`, with `/`; `.` if they are the same.
pub fn relative(folder: &Path, path: &Path) -> String {
    let shared = folder.components().zip(path.components()).take_while(|(left, right)| left == right).count();
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|component| component.as_os_str().to_string_lossy());
    let name = up.chain(down).collect::<Vec<_>>().join("/");
    if name.is_empty() { ".".to_owned() } else { name }
}

pub fn is_source(name: &str) -> bool {
    matches!(name.rsplit_once('.'), Some((_, "ts" | "tsx" | "mts" | "cts" | "vue" | "svelte")))
}

pub fn is_script(name: &str) -> bool {
    matches!(name.rsplit_once('.'), Some((_, "js" | "jsx" | "mjs" | "cjs")))
}

/// Also `styles.d.css.ts`.
pub fn is_declaration(name: &str) -> bool {
    name.ends_with(".d.mts") || name.ends_with(".d.cts") || name.ends_with(".ts") && name.contains(".d.")
}

/// Whether a specifier names a place rather than a package.
pub fn is_relative(specifier: &str) -> bool {
    matches!(specifier.split(['/', '\\']).next(), Some("." | "..")) || specifier.starts_with('/')
}

/// `@scope/name/sub/path` gives `@scope/name` and `sub/path`.
pub fn split_package(specifier: &str) -> (&str, &str) {
    match specifier.match_indices('/').nth(usize::from(specifier.starts_with('@'))) {
        Some((at, _)) => (&specifier[..at], &specifier[at + 1..]),
        None => (specifier, ""),
    }
}

/// The folder of the installed package that holds a file; empty outside `node_modules`.
pub fn installed_package(path: &str) -> &str {
    let Some(at) = path.rfind(NODE_MODULES) else { return "" };
    let start = (at + NODE_MODULES.len() + 1).min(path.len());
    let Some(rest) = path.get(start..) else { return "" };
    let mut ends = rest.match_indices(['/', '\\']).map(|(end, _)| start + end);
    &path[..ends.nth(usize::from(rest.starts_with('@'))).unwrap_or(path.len())]
}

/// `@scope/name` gives `@types/scope__name`.
pub fn types_package(name: &str) -> String {
    match name.strip_prefix('@') {
        Some(scoped) => format!("@types/{}", scoped.replacen('/', "__", 1)),
        None => format!("@types/{name}"),
    }
}

/// What the one `*` of `pattern` stands for in `text`.
pub fn capture<'t>(pattern: &str, text: &'t str) -> Option<&'t str> {
    let (prefix, suffix) = pattern.split_once('*')?;
    text.strip_prefix(prefix)?.strip_suffix(suffix)
}

/// Matches with `*` for any run of characters and `?` for one.
pub fn wildcard_matches(pattern: &str, text: &str) -> bool {
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    let mut last_star = None;
    loop {
        match pattern.next() {
            Some('*') => {
                last_star = Some((pattern.clone(), text.clone()));
                continue;
            }
            Some(wanted) if text.next().is_some_and(|found| wanted == '?' || wanted == found) => continue,
            None if text.as_str().is_empty() => return true,
            _ => {}
        }
        let Some((after_star, rest)) = &mut last_star else { return false };
        if rest.next().is_none() {
            return false;
        }
        (pattern, text) = (after_star.clone(), rest.clone());
    }
}
