//! The trend: a folder with one small dated summary per run. Entries are only ever added.

use std::io::ErrorKind;
use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Document, SCHEMA_VERSION, Scope, Summary, store};
use crate::Error;

const PREFIX: &str = "run-";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    schema_version: u32,
    bivar_version: String,
    /// RFC 3339, in UTC.
    pub date: String,
    scope: Scope,
    pub summary: Summary,
}

pub struct History {
    folder: PathBuf,
    /// Oldest first.
    runs: Vec<Run>,
    now: Timestamp,
}

impl History {
    /// Reads every entry, so that a damaged one stops the run before anything is written.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let unreadable = |cause| Error::io("read the history", folder, cause);
        let entries = match std::fs::read_dir(folder) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
            entries => entries.and_then(Iterator::collect).map_err(unreadable)?,
        };
        let mut runs = Vec::new();
        for entry in entries {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with(PREFIX) && name.ends_with(".json") {
                let run: Run = store::read(&entry.path(), "the history entry")?;
                let date: Timestamp = run.date.parse().map_err(|cause| {
                    Error::new(format!("the history entry {} is damaged: {cause}", entry.path().display()))
                })?;
                runs.push((date, name.len(), name, run));
            }
        }
        runs.sort_by(|a, b| (a.0, a.1, &a.2).cmp(&(b.0, b.1, &b.2)));
        Ok(Self { folder: folder.to_owned(), runs: runs.into_iter().map(|entry| entry.3).collect(), now: now()? })
    }

    /// The earlier runs over the same packages under the same options, and then this one.
    pub fn trend(&self, report: &Document) -> Vec<Run> {
        let comparable = self
            .runs
            .iter()
            .filter(|run| run.scope.packages == report.scope.packages && run.scope.with == report.scope.with);
        comparable.cloned().chain([self.run(report)]).collect()
    }

    pub fn record(&self, report: &Document) -> Result<(), Error> {
        let unwritable = |cause| Error::io("add to the history", &self.folder, cause);
        store::create_folder(&self.folder)?;
        let mut file = store::stage(&self.folder, |out| out.write_all(super::to_json(&self.run(report)).as_bytes()))
            .map_err(unwritable)?;
        let stamp = self.now.strftime("%Y-%m-%dT%H%M%SZ");
        let mut suffix = String::new();
        for attempt in 2_u64.. {
            match file.persist_noclobber(self.folder.join(format!("{PREFIX}{stamp}{suffix}.json"))) {
                Ok(_) => break,
                Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => file = taken.file,
                Err(failure) => return Err(unwritable(failure.error)),
            }
            suffix = format!("-{attempt}");
        }
        Ok(())
    }

    fn run(&self, report: &Document) -> Run {
        Run {
            schema_version: SCHEMA_VERSION,
            bivar_version: report.bivar_version.clone(),
            date: self.now.strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
            scope: report.scope.clone(),
            summary: report.summary.clone(),
        }
    }
}

/// `SOURCE_DATE_EPOCH` stands in for the clock, which lets a history be filled in from old commits.
fn now() -> Result<Timestamp, Error> {
    let Some(seconds) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|seconds| !seconds.is_empty()) else {
        return Ok(Timestamp::now());
    };
    (seconds.to_str().and_then(|seconds| seconds.parse::<u64>().ok()))
        .and_then(|seconds| Timestamp::from_second(seconds.try_into().ok()?).ok())
        .ok_or_else(|| Error::new(format!("SOURCE_DATE_EPOCH must be seconds since 1970, and is {seconds:?}")))
}
