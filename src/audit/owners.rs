//! Who owns a file, by the CODEOWNERS of GitHub or GitLab.

use std::collections::BTreeSet;
use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use crate::Error;
use crate::discover::{ProblemKind, read_text, repository_top};
use crate::report::Problem;
use crate::text::some_of;

const OWNERS_SHOWN: usize = 10;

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
    /// Looks at the top of the repository around the audited folder, since neither host looks anywhere else.
    pub fn find(root: &Path) -> Owners {
        let top = repository_top(root);
        let Some(place) = PLACES.into_iter().find(|place| top.join(place).is_file()) else {
            return Owners::default();
        };
        let below: Vec<_> = root.strip_prefix(&top).unwrap_or(root).iter().map(|part| part.to_string_lossy()).collect();
        let name = "../".repeat(below.len()) + place;
        let owners = match read_text(&top.join(place)) {
            Ok(decoded) => Owners::parse(&decoded.text, host(&top, place, &decoded.text), &name),
            Err(cause) => Owners { problems: vec![problem(&name, None, cause.to_string())], ..Owners::default() },
        };
        Owners { prefix: below.iter().map(|part| format!("{part}/")).collect(), ..owners }
    }

    fn parse(text: &str, host: Host, name: &str) -> Owners {
        let text = text.replace("\r\n", "\n");
        let lines = || text.split(['\n', '\r']).map(str::trim);
        let (mut owners, mut globs) = (Owners::default(), GlobSetBuilder::new());
        let mut sections = indexmap::IndexSet::from([String::new()]);
        let (mut section, mut defaults) = (0, Vec::new());
        for (line, number) in lines().zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
            if let Some((title, rest)) = heading(line).filter(|_| host == Host::GitLab) {
                (section, defaults) = (sections.insert_full(title.to_lowercase()).0, handles(rest, host));
                continue;
            }
            // GitHub has no negation, and skips the line.
            if host == Host::GitHub && line.starts_with('!') {
                continue;
            }
            let (pattern, rest) = split_pattern(line);
            let listed =
                Some(handles(rest, host)).filter(|listed| !listed.is_empty()).unwrap_or_else(|| defaults.clone());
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

    /// An owner as the file spells it. Case does not count, and the `@` may be left out.
    pub fn spelling(&self, given: &str) -> Result<&str, Error> {
        let known: BTreeSet<&str> =
            self.entries.iter().flat_map(|entry| &entry.owners).flatten().map(String::as_str).collect();
        let is_meant = |owner: &&str| owner.trim_start_matches('@').eq_ignore_ascii_case(given.trim_start_matches('@'));
        known.iter().copied().find(is_meant).ok_or_else(|| match known.is_empty() {
            true => Error::new("--owner needs a CODEOWNERS file at the top of the repository, and none names an owner"),
            false => Error::new(format!(
                "CODEOWNERS does not name `{given}`; it has {}",
                some_of(&Vec::from_iter(known), OWNERS_SHOWN)
            )),
        })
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

fn host(top: &Path, place: &str, text: &str) -> Host {
    let has_sections = || text.split(['\n', '\r']).any(|line| heading(line.trim()).is_some());
    match place.split_once('/') {
        Some((".github", _)) => Host::GitHub,
        Some((".gitlab", _)) => Host::GitLab,
        _ if has_sections() || top.join(".gitlab-ci.yml").exists() => Host::GitLab,
        _ => Host::GitHub,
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

/// GitLab has no inline comments, and takes whoever is named in one for an owner.
fn handles(text: &str, host: Host) -> Vec<String> {
    let words = text.split_whitespace().take_while(|word| host == Host::GitLab || !word.starts_with('#'));
    let bare = words.map(|word| word.trim_matches(|c: char| !c.is_alphanumeric() && !matches!(c, '@' | '_' | '-')));
    bare.filter(|word| word.contains('@')).map(str::to_owned).collect()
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
    } else if host == Host::GitLab {
        // Only a trailing slash makes GitLab look into a folder. A `**` that no slash follows is a plain `*`.
        vec![glob.strip_suffix("/**").map_or_else(|| glob.clone(), |folder| format!("{folder}/*"))]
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
            assert_eq!(owners(text, Host::GitLab, file), expected, "{file}");
        }
    }

    #[test]
    fn the_hosts_read_the_same_line_differently() {
        for (line, github, gitlab) in [
            ("/src @folder", "@folder", "@all"),
            ("/src/ @folder", "@folder", "@folder"),
            ("/src/** @stars", "@stars", "@all"),
            ("*.ts @one # ask @two, or #@three", "@one", "@one @two @three"),
            ("!*.ts", "@all", ""),
            ("!/src/ @nobody\n*.ts @later", "@later", ""),
        ] {
            let found =
                [Host::GitHub, Host::GitLab].map(|host| owners(&format!("* @all\n{line}"), host, "src/deep/a.ts"));
            assert_eq!(found, [github, gitlab], "{line}");
        }
    }

    #[test]
    fn a_bad_pattern_is_a_problem_and_the_rest_holds() {
        let parsed = Owners::parse("* @all\nsrc/[a @x", Host::GitLab, "CODEOWNERS");
        assert_eq!(parsed.problems.iter().map(|problem| problem.line).collect::<Vec<_>>(), [Some(2)]);
        assert_eq!(parsed.of("a.ts"), ["@all"]);
    }

    #[test]
    fn fuzz_codeowners() {
        let seeds =
            ["* @all\n*.tsx @ui # no\n/a/**/b/ me@x.test\nmy\\ dir/ @c", "^[Docs][2] @d\n!docs/[a-z]?.md\n{a,b}/"];
        crate::fuzz::run(300, &seeds, |text| {
            for host in [Host::GitHub, Host::GitLab] {
                let found = Owners::parse(text, host, "CODEOWNERS").of("a/docs/b/c.tsx");
                assert!(found.iter().all(|owner| text.contains(owner)));
            }
        });
    }
}
