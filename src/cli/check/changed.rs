//! Asks git which files differ from a commit.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rayon::prelude::*;

use crate::Error;
use crate::audit::thread_pool;
use crate::discover::{decode, git_top, read_text};
use crate::program::{Changes, may_take_globals_away};

const CODE_EXTENSIONS: [&str; 10] = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs", "vue", "svelte"];

/// What decides the options, the scope or the installed types of any file.
const SETTINGS_FILES: [&str; 10] = [
    "package.json",
    "package-lock.json",
    "npm-shrinkwrap.json",
    "pnpm-lock.yaml",
    "pnpm-workspace.yaml",
    "yarn.lock",
    "bun.lock",
    "bun.lockb",
    "lerna.json",
    "bivar.toml",
];

/// What differs from `reference`, or from `HEAD`, in the whole repository around `folder`.
pub fn since(reference: Option<&str>, folder: &Path) -> Result<Changes, Error> {
    let Some(top) = git_top(folder) else {
        return Err(Error::new(format!("--changed needs a git repository, and {} is in none", folder.display())));
    };
    let git = Git(top);
    let name = format!("{}^{{commit}}", reference.unwrap_or("HEAD"));
    let commit = git.run(&["rev-parse", "--verify", "--quiet", "--end-of-options", &name], Stdio::null())?;
    let commit = match (String::from_utf8_lossy(&commit).trim(), reference) {
        // Before the first commit, every file is new.
        ("", None) => return Ok(Changes::Everything),
        ("", Some(reference)) => {
            return Err(Error::new(format!(
                "--changed: git knows no commit `{reference}`; a shallow clone may have to fetch it first"
            )));
        }
        (commit, _) => commit.to_owned(),
    };
    let diff = [
        "diff",
        "--raw",
        "--no-abbrev",
        "-z",
        "--no-renames",
        "--no-ext-diff",
        "--no-textconv",
        "--ignore-submodules=none",
        &commit,
        "--",
    ];
    // Each file has `:MODE MODE OLD NEW STATUS`, and then its name.
    let listed = git.names(&diff)?;
    let mut tracked: Vec<Tracked<'_>> = listed
        .chunks_exact(2)
        .filter_map(|pair| Some(Tracked { old: pair[0].split(' ').nth(2)?, name: &pair[1] }))
        .collect();
    let mut untracked = git.names(&["ls-files", "--others", "--exclude-standard", "-z"])?;
    untracked.retain(|name| !name.split('/').any(|part| part == "node_modules"));

    let files: Vec<PathBuf> =
        tracked.iter().map(|file| file.name).chain(&untracked).map(|name| top.join(name)).collect();
    tracked.retain(|file| is_code(Path::new(file.name)));
    // A submodule is listed as its folder, and anything in it may have changed.
    if files.iter().any(|file| is_setting(file) || file.is_dir()) || git.any_took_globals(&tracked)? {
        return Ok(Changes::Everything);
    }
    let can_be_imported = |file: &PathBuf| is_code(file) || has_extension(file, "json");
    Ok(Changes::Files(files.into_iter().filter(can_be_imported).collect()))
}

pub fn is_code(file: &Path) -> bool {
    CODE_EXTENSIONS.iter().any(|extension| has_extension(file, extension))
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|found| found == extension)
}

fn is_setting(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    // A tsconfig may extend a file of any name.
    let has_options = || read_text(file).is_ok_and(|read| read.text.contains("\"compilerOptions\""));
    SETTINGS_FILES.contains(&&*name)
        || has_extension(file, "json")
            && (name.starts_with("tsconfig") || name.starts_with("jsconfig") || has_options())
}

/// A file that differs from the commit.
struct Tracked<'l> {
    name: &'l String,
    /// The id of its object there. To ask by name would have git search the folder for each file.
    old: &'l str,
}

struct Git<'p>(&'p Path);

impl Git<'_> {
    /// A failure with no message gives no output.
    fn run(&self, args: &[&str], input: Stdio) -> Result<Vec<u8>, Error> {
        let mut command = Command::new("git");
        command.args(["--no-optional-locks", "-c", "core.fsmonitor=false", "-c", "diff.relative=false"]).args(args);
        let output = command.current_dir(self.0).stdin(input).output();
        let output =
            output.map_err(|cause| Error::new(format!("--changed needs git, which cannot be run: {cause}")))?;
        match String::from_utf8_lossy(&output.stderr).trim() {
            _ if output.status.success() => Ok(output.stdout),
            "" if args[0] == "rev-parse" => Ok(Vec::new()),
            complaint => Err(Error::new(format!("--changed: `git {}` failed: {complaint}", args[0]))),
        }
    }

    fn names(&self, args: &[&str]) -> Result<Vec<String>, Error> {
        let output = self.run(args, Stdio::null())?;
        Ok(String::from_utf8_lossy(&output).split_terminator('\0').map(str::to_owned).collect())
    }

    /// Whether the change to any of the files may have taken globals away.
    fn any_took_globals(&self, files: &[Tracked<'_>]) -> Result<bool, Error> {
        if files.is_empty() {
            return Ok(false);
        }
        let requests: String = files.iter().map(|file| format!("{}\n", file.old)).collect();
        let input = tempfile::tempfile().and_then(|mut file| {
            file.write_all(requests.as_bytes())?;
            file.rewind().map(|()| file)
        });
        let input = input.map_err(|cause| Error::new(format!("--changed cannot make a temporary file: {cause}")))?;
        let output = self.run(&["cat-file", "--batch=%(objectsize)"], input.into())?;
        // Each answer is a line with the size and then the bytes, or one line that says that the file is missing.
        let (mut rest, mut versions) = (&output[..], Vec::new());
        for &Tracked { name, .. } in files {
            let Some(end) = memchr::memchr(b'\n', rest) else { break };
            let size: Option<usize> = String::from_utf8_lossy(&rest[..end]).parse().ok();
            rest = &rest[end + 1..];
            let Some((bytes, after)) = size.and_then(|size| rest.split_at_checked(size + 1)) else { continue };
            versions.push((name, &bytes[..bytes.len() - 1]));
            rest = after;
        }
        let took_globals = |&(name, bytes): &(&String, &[u8])| {
            let now = || read_text(&self.0.join(name)).map(|read| read.text).unwrap_or_default();
            decode(bytes.to_vec()).is_ok_and(|before| may_take_globals_away(name, &before.text, now))
        };
        Ok(thread_pool(None)?.install(|| versions.par_iter().any(took_globals)))
    }
}
