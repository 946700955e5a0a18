//! `bivar.toml`: flags that stand in a file. Its paths are relative to its own folder.
//!
//! It comes with the repository, so it cannot ask for `--confirm`, nor name a place outside its folder to write to.

use std::num::NonZeroUsize;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use super::publish::FailOn;
use crate::Error;
use crate::discover::Override;
use crate::report::Format;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    pub exclude: Vec<String>,
    pub package: Vec<String>,
    pub with: Vec<Override>,
    pub lib_dir: Option<PathBuf>,
    pub threads: Option<NonZeroUsize>,
    pub out: Option<PathBuf>,
    pub format: Option<Vec<Format>>,
    pub fail_on: Option<FailOn>,
    pub baseline: Option<PathBuf>,
    pub history: Option<PathBuf>,
}

impl Config {
    /// Reads the file that was given, or else the `bivar.toml` of the folder that `audited` is or lies in.
    pub fn find(given: Option<&Path>, audited: &Path) -> Result<Config, Error> {
        let folder = if audited.is_file() { audited.parent().unwrap_or(audited) } else { audited };
        match given {
            Some(file) => Config::read(file),
            None => Some(folder.join("bivar.toml"))
                .filter(|file| file.exists())
                .map_or(Ok(Config::default()), |file| Config::read(&file)),
        }
    }

    fn read(file: &Path) -> Result<Config, Error> {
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
