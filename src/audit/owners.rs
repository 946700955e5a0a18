//! Who owns a file, by the CODEOWNERS of GitHub or GitLab.

use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use crate::discover::{ProblemKind, read_text};
use crate::report::Problem;

/// GitHub looks in the first three and GitLab in the last three, each in this order.
const PLACES: [&str; 4] = [".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Host {
    GitHub,
    GitLab,
}

#[derive(Default)]
pub struct Owners {
    /// The way from the folder that the patterns start at down to the audited one.
    prefix: String,
    globs: GlobSet,
    /// Parallel to `globs`.
    entries: Vec<Entry>,
    pub problems: Vec<Problem>,
}

#[derive(Clone)]
struct Entry {
    section: usize,
    /// Absent for GitLab's `!pattern`, which takes a file out of the section for good.
    owners: Option<Vec<String>>,
}

impl Owners {
    /// Looks in the audited folder, and then at the top of the git repository around it.
    pub fn find(root: &Path) -> Owners {
        let top = root.ancestors().find(|folder| folder.join(".git").exists()).filter(|&top| top != root);
        let mut candidates = [root].into_iter().chain(top).flat_map(|base| PLACES.map(|place| (base, place)));
        let Some((base, place)) = candidates.find(|(base, place)| base.join(place).is_file()) else {
            return Owners::default();
        };
        let below: Vec<_> = root.strip_prefix(base).unwrap_or(root).iter().map(|part| part.to_string_lossy()).collect();
        let is_gitlab = place == PLACES[3] || (place != PLACES[0] && base.join(".gitlab-ci.yml").exists());
        let host = if is_gitlab { Host::GitLab } else { Host::GitHub };
        let name = "../".repeat(below.len()) + place;
        let owners = match read_text(&base.join(place)) {
            Ok(decoded) => Owners::parse(&decoded.text, host, &name),
            Err(cause) => Owners { problems: vec![problem(&name, None, cause.to_string())], ..Owners::default() },
        };
        Owners { prefix: below.iter().map(|part| format!("{part}/")).collect(), ..owners }
    }

    fn parse(text: &str, host: Host, name: &str) -> Owners {
        let text = text.replace("\r\n", "\n");
        let lines = || text.split(['\n', '\r']).map(str::trim);
        let host = if lines().any(|line| heading(line).is_some()) { Host::GitLab } else { host };
        let (mut owners, mut globs) = (Owners::default(), GlobSetBuilder::new());
        let mut sections = indexmap::IndexSet::from([String::new()]);
        let (mut section, mut defaults) = (0, Vec::new());
        for (line, number) in lines().zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
            if let Some((title, rest)) = heading(line) {
                (section, defaults) = (sections.insert_full(title.to_lowercase()).0, handles(rest));
                continue;
            }
            let (pattern, rest) = split_pattern(line);
            let listed = Some(handles(rest)).filter(|listed| !listed.is_empty()).unwrap_or_else(|| defaults.clone());
            let entry = Entry { section, owners: (!pattern.starts_with('!')).then_some(listed) };
            for glob in expand(pattern.trim_start_matches('!'), host) {
                match GlobBuilder::new(&glob).literal_separator(true).backslash_escape(true).build() {
                    Ok(glob) => {
                        globs.add(glob);
                        owners.entries.push(entry.clone());
                    }
                    Err(cause) => {
                        owners.problems.push(problem(
                            name,
                            Some(number),
                            format!("bad pattern `{pattern}`: {}", cause.kind()),
                        ));
                        break;
                    }
                }
            }
        }
        match globs.build() {
            Ok(globs) => owners.globs = globs,
            Err(cause) => owners.problems.push(problem(name, None, cause.to_string())),
        }
        owners
    }

    /// The last match of each section decides, and the sections add up.
    pub fn of(&self, file: &str) -> Vec<String> {
        if self.entries.is_empty() || file.starts_with("../") {
            return Vec::new();
        }
        let mut decided: Vec<&Entry> = Vec::new();
        for index in self.globs.matches(format!("{}{file}", self.prefix)) {
            let entry = &self.entries[index];
            match decided.iter_mut().find(|earlier| earlier.section == entry.section) {
                Some(earlier) if earlier.owners.is_some() => *earlier = entry,
                Some(_) => {}
                None => decided.push(entry),
            }
        }
        let owners: indexmap::IndexSet<&String> = decided.iter().flat_map(|entry| &entry.owners).flatten().collect();
        owners.into_iter().cloned().collect()
    }
}

fn problem(file: &str, line: Option<u32>, message: String) -> Problem {
    let kind = ProblemKind::Configuration.as_str().to_owned();
    Problem { file: file.to_owned(), line, column: None, package: None, kind, message }
}

/// Splits `^[Title][2] @owner` into the title and the owners.
fn heading(line: &str) -> Option<(&str, &str)> {
    let (title, mut rest) = line.trim_start_matches('^').strip_prefix('[')?.split_once(']')?;
    if let Some(approvals) = rest.strip_prefix('[') {
        rest = approvals.split_once(']')?.1;
    }
    (rest.is_empty() || rest.starts_with(char::is_whitespace)).then_some((title, rest))
}

/// Splits at the first space that has no backslash before it.
fn split_pattern(line: &str) -> (&str, &str) {
    let end = line.match_indices([' ', '\t']).map(|(index, _)| index).find(|&index| !line[..index].ends_with('\\'));
    line.split_at(end.unwrap_or(line.len()))
}

fn handles(text: &str) -> Vec<String> {
    let words = text.split_whitespace().take_while(|word| !word.starts_with('#'));
    words.filter(|word| word.contains('@')).map(str::to_owned).collect()
}

/// The globs of a pattern: one for a file of that name, and one for all that is in a folder of that name.
fn expand(pattern: &str, host: Host) -> Vec<String> {
    let mut body = pattern.trim_matches('/').replace('{', "\\{").replace('}', "\\}");
    if host == Host::GitHub {
        // GitHub has no character ranges, and frameworks name folders `[id]`.
        body = body.replace("\\[", "[").replace("\\]", "]").replace('[', "\\[").replace(']', "\\]");
    }
    if body.is_empty() || pattern == "*" {
        return vec!["**".to_owned()];
    }
    // On GitHub, as in `.gitignore`, a slash in the middle anchors a pattern too.
    let is_anchored = pattern.starts_with('/') || (host == Host::GitHub && body.contains('/'));
    let glob = if is_anchored { body } else { format!("**/{body}") };
    if pattern.ends_with('/') {
        vec![format!("{glob}/**")]
    } else if pattern.ends_with("/*") {
        vec![glob]
    } else {
        vec![format!("{glob}/**"), glob]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn owners(text: &str, host: Host, file: &str) -> String {
        Owners::parse(text, host, "CODEOWNERS").of(file).join(" ")
    }

    #[test]
    fn on_github_the_last_match_wins() {
        let text = "* @all\n*.tsx @ui # @not-this\n/apps/ @apps\n/apps/free\ndocs/* @docs\nlogs @ops\n\
                    my\\ dir/ @spaces\n/pages/[id]/ @routes";
        for (file, expected) in [
            ("a.ts", "@all"),
            ("x/a.tsx", "@ui"),
            ("apps/x/a.tsx", "@apps"),
            ("apps/free/a.ts", ""),
            ("docs/a.ts", "@docs"),
            ("docs/deep/a.ts", "@all"),
            ("x/docs/a.ts", "@all"),
            ("x/logs/y/a.ts", "@ops"),
            ("my dir/a.ts", "@spaces"),
            ("pages/[id]/a.ts", "@routes"),
        ] {
            assert_eq!(owners(text, Host::GitHub, file), expected, "{file}");
        }
    }

    #[test]
    fn on_gitlab_sections_add_up() {
        let text =
            "* @all\r\n[Data][2] @data\r\nmodel/db/\r\n!*.gen.ts\r\n^[UI] @ui\r\n*.tsx\r\n[data]\r\n/x/model/ @x\r\n";
        for (file, expected) in [
            ("a/model/db/b.ts", "@all @data"),
            ("model/db/b.tsx", "@all @data @ui"),
            ("x/model/db/b.ts", "@all @x"),
            ("x/model/db/b.gen.ts", "@all"),
        ] {
            assert_eq!(owners(text, Host::GitHub, file), expected, "{file}");
        }
    }

    #[test]
    fn a_bad_pattern_is_a_problem_and_the_rest_holds() {
        let parsed = Owners::parse("* @all\nsrc/[a @x", Host::GitLab, "CODEOWNERS");
        assert_eq!(parsed.problems.iter().map(|problem| problem.line).collect::<Vec<_>>(), [Some(2)]);
        assert_eq!(parsed.of("a.ts"), ["@all"]);
    }
}
