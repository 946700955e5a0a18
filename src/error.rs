//! Why a command could not do its job.

use std::any::Any;
use std::path::Path;

/// Why an audit could not be run. What goes wrong in single files is in the report instead.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(crate) fn io(action: &str, path: &Path, cause: impl std::fmt::Display) -> Self {
        Self(format!("cannot {action} {}: {cause}", path.display()))
    }
}

/// The text of a caught panic, if it has one.
pub(crate) fn panic_message(payload: &(dyn Any + Send)) -> Option<&str> {
    payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref::<&str>().copied())
}
