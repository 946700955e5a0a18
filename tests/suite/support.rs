//! Makes a repository in a temporary folder and runs the binary in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const ALL_FORMATS: &str = "csv,json,html,sarif,gitlab,markdown";
pub const LOOSE: &str = r#"{ "compilerOptions": { "strict": true, "strictFunctionTypes": false } }"#;
pub const STRICT: &str = r#"{ "compilerOptions": { "strict": true } }"#;

/// One `function-bivariance` finding, at 2:14.
pub const FUNCTION_FINDING: &str = "\
const shout = (word: string) => word;
export const show: (value: string | number) => void = shout;
";

/// One `method-bivariance` finding, on line 3.
pub const METHOD_FINDING: &str = "\
export interface Sink<T> { put(item: T): void }
declare const words: Sink<string>;
export const mixed: Sink<string | number> = words;
";

/// One undecided site, on line 3.
pub const UNDECIDED_SITE: &str = "\
import type { Wide } from 'not-installed';
declare const narrow: (value: string) => void;
export const wide: Wide = narrow;
";

/// A path within bivar's own checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Repo(TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Repo {
    pub fn new(files: &[(&str, &str)]) -> Repo {
        let repo = Repo(tempfile::Builder::new().prefix("bivar-test-").tempdir().unwrap());
        for (name, text) in files {
            repo.write(name, text);
        }
        repo
    }

    /// One project with the flag off.
    pub fn loose(files: &[(&str, &str)]) -> Repo {
        Repo::new(&[&[("tsconfig.json", LOOSE)], files].concat())
    }

    /// A copy of a folder of bivar's own checkout.
    pub fn copy_of(folder: &str) -> Repo {
        let repo = Repo::new(&[]);
        for (name, bytes) in files_in(&checkout(folder)) {
            repo.write(&name, bytes);
        }
        repo
    }

    /// Adds the workspace package `@t/NAME` in `packages/NAME`.
    pub fn package(self, name: &str, tsconfig: &str, index: &str) -> Repo {
        self.write("package.json", r#"{ "name": "root", "workspaces": ["packages/*"] }"#);
        self.write(
            &format!("packages/{name}/package.json"),
            format!(r#"{{ "name": "@t/{name}", "types": "index.ts" }}"#),
        );
        self.write(&format!("packages/{name}/tsconfig.json"), tsconfig);
        self.write(&format!("packages/{name}/index.ts"), index);
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::create_dir_all(self.path(to).parent().unwrap()).unwrap();
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The binary, in this repository, with an empty `PATH` so that no TypeScript of the machine's is found.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bivar"));
        command.args(args).current_dir(self.0.path()).env("PATH", "");
        for name in ["NO_COLOR", "CLICOLOR_FORCE", "COLUMNS", "GITHUB_WORKSPACE", "SOURCE_DATE_EPOCH"] {
            command.env_remove(name);
        }
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        Run::of(&mut self.command(args))
    }

    pub fn run_in(&self, folder: &str, args: &[&str]) -> Run {
        Run::of(self.command(args).current_dir(self.path(folder)))
    }

    /// Runs `bivar audit` to the end, and returns its `report.json`, checked against the schema.
    #[track_caller]
    pub fn audit(&self, args: &[&str]) -> Value {
        let run = self.run(&[&["audit"], args].concat());
        assert!(run.status < 2, "{}", run.stderr);
        self.report()
    }

    /// The last `report.json`, checked against the schema.
    #[track_caller]
    pub fn report(&self) -> Value {
        let report = self.json("bivar-reports/report.json");
        assert_eq!(violation(&report_schema(), &report), None);
        report
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().expect("no signal"),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Run {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    /// Exit status 2, with `text` in the error.
    #[track_caller]
    pub fn refuses(self, text: &str) {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self.exits(2);
    }
}

/// The value at a JSON pointer such as `/file`, for each of `rows`.
pub fn column(rows: &Value, pointer: &str) -> Vec<Value> {
    rows.as_array().unwrap().iter().map(|row| row.pointer(pointer).cloned().unwrap_or_default()).collect()
}

/// Every file below `folder`, by its relative name.
pub fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).build().map(Result::unwrap);
    let name = |path: &Path| path.strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/");
    entries
        .filter(|entry| entry.path().is_file())
        .map(|file| (name(file.path()), fs::read(file.path()).unwrap()))
        .collect()
}

#[track_caller]
pub fn assert_same_files(left: &Path, right: &Path) {
    let (left, right) = (files_in(left), files_in(right));
    assert!(!left.is_empty());
    assert_eq!(Vec::from_iter(left.keys()), Vec::from_iter(right.keys()));
    for (name, bytes) in &left {
        assert!(*bytes == right[name], "{name} differs");
    }
}

/// The published schema, closed to fields that it does not describe, so that none can be added undocumented.
pub fn report_schema() -> Value {
    fn close(schema: &mut Value) {
        match schema {
            Value::Object(fields) => {
                fields.values_mut().for_each(close);
                if fields.contains_key("properties") {
                    fields.insert("additionalProperties".into(), false.into());
                }
            }
            Value::Array(items) => items.iter_mut().for_each(close),
            _ => {}
        }
    }
    let mut schema = serde_json::from_str(include_str!("../../reports/report.schema.json")).unwrap();
    close(&mut schema);
    schema
}

pub fn violation(schema: &Value, document: &Value) -> Option<String> {
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.add_resource("urn:schema", schema.clone()).unwrap();
    let index = compiler.compile("urn:schema", &mut schemas).unwrap();
    schemas.validate(document, index).err().map(|error| format!("{error:#}"))
}
