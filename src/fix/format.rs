//! `--format-with`: runs the repository's formatter on the edited files, in the mirror.

use std::path::{Path, PathBuf};
use std::process::Command;

use rustc_hash::FxHashMap;

use super::write::Change;
use crate::Error;
use crate::audit::confirm::{Mirror, Packages, process};
use crate::discover::{self, paths};
use crate::program::Program;
use crate::report::{Document, Rule};

/// Keeps a command line within what every system takes.
const FILES_IN_A_CALL: usize = if cfg!(windows) { 40 } else { 400 };

/// For a run without the compiler, which has no mirror yet.
pub fn format_all(command: &str, root: &Path, sources: &mut [Change], tsconfigs: &mut [Change]) -> Result<(), Error> {
    let mirror = Mirror::new(&discover::workspace_top(root), Packages::Linked).map_err(Error::new)?;
    let mut formatter = Formatter::new(command, root);
    formatter.format(&mirror, sources.iter_mut())?;
    formatter.format_tsconfigs(&mirror, tsconfigs);
    Ok(())
}

/// Lays the formatted text over `program`, which shows the same edits unformatted.
pub fn show(program: &mut Program, changes: &[Change]) {
    let changes: FxHashMap<&Path, &Change> = changes.iter().map(|change| (&*change.path, change)).collect();
    let formatted = program.own_files();
    let formatted = formatted.filter_map(|it| Some(program.with_same_imports(it.id, changes.get(&*it.path)?.text())));
    formatted.collect::<Vec<_>>().into_iter().for_each(|file| _ = program.replace(file));
}

/// Fails if a file has more errors when formatted, as it does when a line is broken away from its suppression.
pub fn check(unformatted: &Document, formatted: &Document) -> Result<(), Error> {
    fn files_of_errors(report: &Document) -> impl Iterator<Item = &str> {
        let findings = report.findings.iter().filter(|one| one.rule == Rule::FunctionBivariance).map(|one| &*one.file);
        findings.chain(report.standing.iter().map(|one| &*one.file)).chain(report.problems.iter().map(|one| &*one.file))
    }
    let mut gained: std::collections::BTreeMap<&str, isize> = Default::default();
    files_of_errors(formatted).for_each(|file| *gained.entry(file).or_default() += 1);
    files_of_errors(unformatted).for_each(|file| *gained.entry(file).or_default() -= 1);
    gained.into_iter().find(|(_, errors)| *errors > 0).map_or(Ok(()), |(file, _)| {
        Err(Error::new(format!(
            "{file} has a new error once it is formatted; with --confirm, suppressions are placed after formatting"
        )))
    })
}

pub struct Formatter<'a> {
    command: &'a str,
    /// The real folder in which the command is meant to run.
    folder: PathBuf,
    /// By path and unformatted bytes.
    formatted: FxHashMap<(PathBuf, Vec<u8>), Vec<u8>>,
}

impl<'a> Formatter<'a> {
    /// The command runs in the current folder, or in `root` if that is outside the repository.
    pub fn new(command: &'a str, root: &Path) -> Formatter<'a> {
        let here = std::env::current_dir().and_then(|here| here.canonicalize()).ok();
        let folder = here.filter(|here| here.starts_with(discover::workspace_top(root)));
        Formatter { command, folder: folder.unwrap_or_else(|| root.to_owned()), formatted: FxHashMap::default() }
    }

    /// Formats what each change writes. The mirror's files are left as they are on disk.
    pub fn format<'c>(&mut self, mirror: &Mirror, changes: impl Iterator<Item = &'c mut Change>) -> Result<(), Error> {
        let key = |change: &Change| (change.path.clone(), change.after.clone());
        let mut changes: Vec<&mut Change> = changes.collect();
        let new: Vec<&Change> = changes
            .iter()
            .map(|change| &**change)
            .filter(|change| !self.formatted.contains_key(&key(change)))
            .collect();
        for batch in new.chunks(FILES_IN_A_CALL) {
            let failed = |cause: String| Error::new(format!("the formatter `{}` failed: {cause}", self.command));
            let results = self.run(mirror, batch).map_err(|cause| failed(mirror.unmirrored(&cause.to_string())))?;
            for (change, bytes) in batch.iter().zip(results) {
                if !discover::decode(bytes.clone()).is_ok_and(|decoded| !decoded.text.trim().is_empty()) {
                    return Err(failed(format!("it left no text in {}", change.name)));
                }
                self.formatted.insert((change.path.clone(), bytes.clone()), bytes.clone());
                self.formatted.insert(key(change), bytes);
            }
        }
        changes.iter_mut().for_each(|change| change.after = self.formatted[&key(change)].clone());
        Ok(())
    }

    /// A formatter that reads no JSON may fail here, and the tsconfigs then keep their own layout.
    pub fn format_tsconfigs(&mut self, mirror: &Mirror, changes: &mut [Change]) {
        let _ = self.format(mirror, changes.iter_mut());
    }

    fn run(&self, mirror: &Mirror, changes: &[&Change]) -> std::io::Result<Vec<Vec<u8>>> {
        changes.iter().try_for_each(|change| mirror.write(&change.path, &change.after))?;
        // A leading `./` keeps a name from being taken for an option.
        let names = changes.iter().map(|change| format!("./{}", paths::relative(&self.folder, &change.path)));
        let tools = self.folder.ancestors().map(|folder| folder.join(paths::NODE_MODULES).join(".bin"));
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let path = tools.filter(|folder| folder.is_dir()).chain(std::env::split_paths(&inherited));
        let mut command = shell(self.command);
        command.args(names).current_dir(mirror.path(&self.folder));
        let ended = process::run(command.env("PATH", std::env::join_paths(path).unwrap_or(inherited.clone())))?;
        let results = changes.iter().map(|change| std::fs::read(mirror.path(&change.path))).collect();
        changes.iter().try_for_each(|change| mirror.write(&change.path, &change.before))?;
        match ended.status.success() {
            true => results,
            false => Err(std::io::Error::other(format!("{} ({})", ended.complaint(), ended.status))),
        }
    }
}

/// The files come as arguments, so the shell does not read their names.
#[cfg(unix)]
fn shell(line: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(format!("{} \"$@\"", line.trim_end())).arg("sh");
    command
}

#[cfg(windows)]
fn shell(line: &str) -> Command {
    use std::os::windows::process::CommandExt;
    let mut command = Command::new("cmd");
    command.arg("/C").raw_arg(line);
    command
}
