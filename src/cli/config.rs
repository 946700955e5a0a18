//! `bivar.toml`: flags that stand in a file. Its paths are relative to its own folder.
//!
//! It comes with the repository, so it cannot ask for `--confirm`, nor name a place outside its folder to write to.

use std::num::NonZeroUsize;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use super::fail_on::FailOn;
use crate::Error;
use crate::discover::{Override, paths, repository_top};
use crate::report::Format;
use crate::report::baseline::By;
use crate::report::checkout::SourceUrl;

pub const DEFAULT_FORMATS: [Format; 2] = [Format::Csv, Format::Json];
const FILE_NAME: &str = "bivar.toml";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    pub exclude: Vec<String>,
    pub package: Vec<String>,
    pub with: Vec<Override>,
    pub library_methods: bool,
    pub lib_dir: Option<PathBuf>,
    pub threads: Option<NonZeroUsize>,
    pub out: Option<PathBuf>,
    pub format: Option<Vec<Format>>,
    pub fail_on: Option<FailOn>,
    pub baseline: Option<PathBuf>,
    pub by: Option<By>,
    pub history: Option<PathBuf>,
    pub source_url: Option<SourceUrl>,
    /// What to tell the user about where the settings come from, if they could not guess.
    #[serde(skip)]
    pub note: Option<String>,
}

impl Config {
    /// Reads the file that was given, or else the nearest one in or above the folder that `audited` is or lies in.
    pub fn find(given: Option<&Path>, audited: &Path) -> Result<Config, Error> {
        let folder = if audited.is_file() { audited.parent().unwrap_or(audited) } else { audited };
        let own = folder.join(FILE_NAME);
        if let Some(file) = given.or(own.exists().then_some(&own)) {
            return Config::read(file);
        }
        match Path::new(".").join(folder).canonicalize().ok().and_then(|folder| Config::nearest(&folder)) {
            Some(file) => Ok(Config::read_found(&file)?.for_subfolder()),
            None => Ok(Config::default()),
        }
    }

    /// The `bivar.toml` in `folder`, which is a real path, or in one above it within the repository.
    pub fn nearest(folder: &Path) -> Option<PathBuf> {
        let file = folder.ancestors().map(|above| above.join(FILE_NAME)).find(|file| file.exists())?;
        file.starts_with(repository_top(folder)).then_some(file)
    }

    /// Reads what `nearest` gave, and names it as seen from the current folder.
    pub fn read_found(file: &Path) -> Result<Config, Error> {
        let name = Path::new(".")
            .canonicalize()
            .map_or_else(|_| file.display().to_string(), |here| paths::relative(&here, file));
        Ok(Config { note: Some(format!("using the settings in {name}")), ..Config::read(Path::new(&name))? })
    }

    /// Without what would narrow a run on a subfolder, or have it write over the reports and the trend of the whole.
    fn for_subfolder(mut self) -> Config {
        let keys = [
            ("`exclude`", !std::mem::take(&mut self.exclude).is_empty()),
            ("`package`", !std::mem::take(&mut self.package).is_empty()),
            ("`out`", self.out.take().is_some()),
            ("`history`", self.history.take().is_some()),
        ];
        let unused: Vec<&str> = keys.into_iter().filter(|(_, was_set)| *was_set).map(|(key, _)| key).collect();
        if let Some(note) = self.note.as_mut().filter(|_| !unused.is_empty()) {
            *note += &format!(", but for what holds only in its own folder: {}", unused.join(", "));
        }
        self.format.iter_mut().for_each(|formats| formats.extend(DEFAULT_FORMATS));
        self
    }

    pub fn read(file: &Path) -> Result<Config, Error> {
        let text = crate::discover::read_text(file).map_err(|cause| Error::io("read", file, cause))?.text;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut config: Config = toml::from_str(&text).map_err(|cause: toml::de::Error| {
            let line = crate::discover::LineIndex::new(&text).line(cause.span().map_or(0, |span| span.start as u32));
            Error::new(format!("{}:{line}: {}", file.display(), cause.message()))
        })?;
        for (key, path) in [("out", &config.out), ("history", &config.history)] {
            let mut parts = path.iter().flat_map(|path| path.components());
            if !parts.all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
                let file = file.display();
                return Err(Error::new(format!(
                    "{file}: `{key}` must lie within this file's folder; use --{key} for any other"
                )));
            }
        }
        let folder = file.parent().unwrap_or(file);
        for path in
            [&mut config.lib_dir, &mut config.out, &mut config.baseline, &mut config.history].into_iter().flatten()
        {
            *path = folder.join(&path);
        }
        config.with.iter_mut().for_each(|option| option.start_from(folder));
        Ok(config)
    }
}
