//! Turns `file:` URIs into paths, and back.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` for another scheme, such as that of an untitled document.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let decoded = percent_decode_str(uri.strip_prefix("file:")?).decode_utf8().ok()?;
    let (host, path) = match decoded.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", &*decoded),
    };
    let path = PathBuf::from(match host {
        "" | "localhost" if cfg!(windows) => path.strip_prefix('/')?.to_owned(),
        "" | "localhost" => path.to_owned(),
        _ if cfg!(windows) => format!("//{host}{path}"),
        _ => return None,
    });
    path.is_absolute().then_some(path)
}

pub fn from_path(path: &Path) -> String {
    let path = dunce::simplified(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let scheme = match path.as_bytes() {
        // A network share brings its own host.
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{scheme}{}", utf8_percent_encode(&path, ESCAPED))
}

/// `path` with its links followed. The file, and some folders above it, need not exist.
pub fn real_path(path: &Path) -> PathBuf {
    let real = |above: &Path| {
        let rest = path.strip_prefix(above).ok()?;
        Some(above.canonicalize().ok()?.components().chain(rest.components()).collect())
    };
    path.ancestors().find_map(real).unwrap_or_else(|| path.to_owned())
}
