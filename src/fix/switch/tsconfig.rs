//! Turns the flag on in a tsconfig, and keeps its comments and layout.

use std::ops::Range;

use crate::fix::text::{self, after, skip_trivia};

const FLAG: &str = "\"strictFunctionTypes\"";
const OPTIONS: &str = "\"compilerOptions\"";

/// One `"key": value` of an object.
struct Entry {
    key: Range<usize>,
    value: Range<usize>,
}

/// The one splice that sets the flag in `source`. `None` if that is not a JSON object.
pub fn turn_on(source: &str) -> Option<(Range<usize>, String)> {
    let root = skip_trivia(source, 0);
    if root == source.len() {
        let line_end = text::line_end(source, 0);
        let gap = if source.is_empty() || source.ends_with('\n') { "" } else { line_end };
        return Some((root..root, format!("{gap}{{ {OPTIONS}: {{ {FLAG}: true }} }}{line_end}")));
    }
    let top = entries(source, root)?;
    // Of two entries with one key, the last counts.
    let find = |entries: &[Entry], key: &str| entries.iter().rposition(|entry| source[entry.key.clone()] == *key);
    let Some(options) = find(&top, OPTIONS).map(|index| &top[index]) else {
        let entry = format!("{OPTIONS}: {}", lone_flag(source, top.first()));
        return Some(added(source, root, &top, find(&top, "\"extends\""), &entry));
    };
    let listed = entries(source, options.value.start)?;
    Some(match find(&listed, FLAG) {
        Some(index) => (listed[index].value.clone(), "true".to_owned()),
        None if listed.is_empty() && !source[options.value.clone()].contains('/') => {
            (options.value.clone(), lone_flag(source, Some(options)))
        }
        None => {
            let neighbour = listed.iter().rposition(|entry| source[entry.key.clone()].starts_with("\"strict"));
            added(source, options.value.start, &listed, neighbour, &format!("{FLAG}: true"))
        }
    })
}

/// Whether `source` gives the flag a value, which wins over those of the files that it extends.
pub fn sets_flag(source: &str) -> bool {
    let find = |open, key: &str| entries(source, open)?.into_iter().rfind(|entry| source[entry.key.clone()] == *key);
    find(0, OPTIONS).and_then(|options| find(options.value.start, FLAG)).is_some()
}

/// An object with only the flag in it, as the value of an entry that is laid out like `model`.
fn lone_flag(source: &str, model: Option<&Entry>) -> String {
    match model.map(|entry| entry.key.start).filter(|&key| text::starts_line(source, key)) {
        Some(key) => {
            let (line_end, indent) = (text::line_end(source, key), text::indentation(source, key));
            format!("{{{line_end}{indent}{indent}{FLAG}: true{line_end}{indent}}}")
        }
        None => format!("{{ {FLAG}: true }}"),
    }
}

/// Adds `entry` to the object at `open`: after the entry at `neighbour`, or else last.
fn added(source: &str, open: usize, all: &[Entry], neighbour: Option<usize>, entry: &str) -> (Range<usize>, String) {
    let Some(previous) = neighbour.map(|index| &all[index]).or(all.last()) else {
        return (open + 1..open + 1, format!(" {entry} "));
    };
    let (key, end) = (previous.key.start, previous.value.end);
    let comma = after(source, end, ",");
    // A comment at the end of the line stays with the entry that it is about.
    let stop = text::line_stop(source, comma.unwrap_or(end));
    let rest = source[comma.unwrap_or(end)..stop].trim();
    let ends_line = rest.is_empty()
        || rest.starts_with("//")
        || text::comment_end(rest, 0) == Some(rest.len()) && rest.ends_with("*/");
    if !text::starts_line(source, key) || !ends_line {
        return (end..end, format!(", {entry}"));
    }
    let line = format!("{}{}{entry}", text::line_end(source, key), text::indentation(source, key));
    match comma {
        Some(_) => (stop..stop, format!("{line},")),
        None => (end..stop, format!(",{}{line}", &source[end..stop])),
    }
}

fn entries(source: &str, open: usize) -> Option<Vec<Entry>> {
    let (mut entries, mut at) = (Vec::new(), after(source, open, "{")?);
    while after(source, at, "}").is_none() {
        let start = skip_trivia(source, at);
        let key = start..text::string_end(source, start)?;
        let start = skip_trivia(source, after(source, key.end, ":")?);
        let value = start..value_end(source, start)?;
        at = after(source, value.end, ",").unwrap_or(value.end);
        entries.push(Entry { key, value });
    }
    Some(entries)
}

fn value_end(source: &str, mut at: usize) -> Option<usize> {
    let mut depth = 0_usize;
    loop {
        at = skip_trivia(source, at);
        let first = source[at..].chars().next()?;
        let is_scalar = |char: char| text::is_word(char) || matches!(char, '.' | '-' | '+');
        at = match first {
            '"' => text::string_end(source, at)?,
            _ if is_scalar(first) => source.len() - source[at..].trim_start_matches(is_scalar).len(),
            _ => at + first.len_utf8(),
        };
        match first {
            '{' | '[' => depth += 1,
            '}' | ']' => depth = depth.checked_sub(1)?,
            _ => {}
        }
        if depth == 0 {
            return Some(at);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `«…»` marks what is added, and `‹…›` what is removed.
    #[test]
    fn only_the_flag_is_added() {
        let cases = [
            r#"{ "compilerOptions": { /* "strictFunctionTypes": true */ "strictFunctionTypes": ‹false›«true» } }"#,
            r#"{ "compilerOptions": { "strict": false«, "strictFunctionTypes": true», "lib": ["a}"] } }"#,
            "{\r\n\t\"compilerOptions\": {\r\n\t\t\"strict\": false, // why«\r\n\t\t\"strictFunctionTypes\": true,»\r\n\t},\r\n}",
            "{\n  \"compilerOptions\": {\n    \"lib\": []«,» /* why */«\n    \"strictFunctionTypes\": true»\n  }\n}",
            "{\n  \"extends\": \"./a\",«\n  \"compilerOptions\": {\n    \"strictFunctionTypes\": true\n  },»\n  \"files\": []\n}",
            r#"{ "compilerOptions": {« "strictFunctionTypes": true »} }"#,
            r#"{« "compilerOptions": { "strictFunctionTypes": true } »}"#,
            "// nothing«\n{ \"compilerOptions\": { \"strictFunctionTypes\": true } }\n»",
        ];
        let side = |case: &str, open: char, close: char| {
            case.split([open, close]).step_by(2).collect::<String>().replace(['«', '»', '‹', '›'], "")
        };
        for case in cases {
            let mut source = side(case, '«', '»');
            let (range, text) = turn_on(&source).unwrap();
            source.replace_range(range, &text);
            assert_eq!(source, side(case, '‹', '›'));
        }
        assert_eq!(turn_on(r#"{ "compilerOptions": [ "#), None);
    }
}
