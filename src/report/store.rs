//! Reads versioned JSON files, and writes files so that no reader ever sees half of one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use super::SCHEMA_VERSION;
use crate::Error;

/// A report is named by its file or by the folder that holds it.
pub fn report_file(path: &Path) -> PathBuf {
    if path.is_dir() { path.join("report.json") } else { path.to_owned() }
}

/// Reads a file with a `schema_version`. `role` names it in messages, as in "the baseline".
pub fn read<T: DeserializeOwned>(path: &Path, role: &str) -> Result<T, Error> {
    parse(&read_text(path, role)?, path, role)
}

pub fn read_text(path: &Path, role: &str) -> Result<String, Error> {
    let bytes = fs::read(path).map_err(|cause| Error::io(&format!("read {role}"), path, cause))?;
    // A shell's redirection may have added a byte order mark, or turned the file into UTF-16.
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

/// `text` is that of the file at `path`.
pub fn parse<T: DeserializeOwned>(text: &str, path: &Path, role: &str) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Versioned {
        schema_version: std::num::NonZeroU64,
    }
    let shown = path.display();
    let damaged = |cause| Error::new(format!("{role} {shown} is damaged, or was not written by bivar: {cause}"));
    let version = serde_json::from_str::<Versioned>(text).map_err(damaged)?.schema_version.get();
    if version > u64::from(SCHEMA_VERSION) {
        return Err(Error::new(format!(
            "{role} {shown} has schema version {version}, and this bivar reads up to {SCHEMA_VERSION}: upgrade bivar"
        )));
    }
    serde_json::from_str(text).map_err(damaged)
}

const WRITE_BUFFER_BYTES: usize = 64 << 10;

pub type Sink<'f> = io::BufWriter<&'f mut fs::File>;

pub fn create_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|cause| Error::io("create the folder", folder, cause))
}

/// Has `fill` write a temporary file in `folder`, for the caller to rename into place.
pub fn stage(folder: &Path, fill: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) -> io::Result<NamedTempFile> {
    // Opened by hand, because temporary files are otherwise private to their owner.
    let mut file =
        tempfile::Builder::new().prefix(".bivar-").suffix(".tmp").make_in(folder, |path| fs::File::create_new(path))?;
    let mut sink = io::BufWriter::with_capacity(WRITE_BUFFER_BYTES, file.as_file_mut());
    fill(&mut sink)?;
    sink.flush()?;
    drop(sink);
    Ok(file)
}
