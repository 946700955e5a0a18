//! What the client can do, and what its user has chosen.

use serde::Deserialize;
use serde_json::{Value, json};

use super::text::Encoding;

/// The user's settings. docs/editors.md describes each.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Options {
    pub inlay_hints: bool,
    pub show_baselined: bool,
    pub show_compiler_errors: bool,
    pub show_undecided: bool,
}

impl Options {
    /// Some clients put the settings under the server's name, and some do not. `None` if there are none.
    pub fn read(settings: &Value) -> Option<serde_json::Result<Options>> {
        let own = settings.get("bivar").unwrap_or(settings);
        own.as_object().filter(|fields| !fields.is_empty()).map(|_| Options::deserialize(own))
    }
}

#[derive(Clone, Copy)]
pub struct Abilities {
    pub encoding: Encoding,
    /// It asks for diagnostics, and none are pushed.
    pub pulls: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_hints: bool,
    pub watches_files: bool,
    /// An edit can say which version of a document it is for.
    pub takes_versioned_edits: bool,
}

impl Abilities {
    pub fn read(capabilities: &Value) -> Abilities {
        let has = |pointer: &str| capabilities.pointer(pointer).is_some_and(|value| value.is_object() || value == true);
        let encodings = capabilities.pointer("/general/positionEncodings").and_then(Value::as_array);
        let preferred = encodings.into_iter().flatten().find(|&name| name == "utf-8" || name == "utf-16");
        let refreshes_diagnostics = has("/workspace/diagnostics/refreshSupport");
        Abilities {
            encoding: if preferred.is_some_and(|name| name == "utf-8") { Encoding::Utf8 } else { Encoding::Utf16 },
            // A client that cannot be told to pull again would miss what an edit does to other files.
            pulls: has("/textDocument/diagnostic")
                && (refreshes_diagnostics || !has("/textDocument/publishDiagnostics")),
            refreshes_diagnostics,
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            takes_versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
        }
    }

    /// The answer to `initialize`.
    pub fn introduction(self) -> Value {
        const INCREMENTAL: u8 = 2;
        let mut capabilities = json!({
            "positionEncoding": if self.encoding == Encoding::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
            "hoverProvider": true,
            "inlayHintProvider": true,
            "codeActionProvider": { "codeActionKinds": ["quickfix", "refactor.rewrite"] },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        });
        if self.pulls {
            capabilities["diagnosticProvider"] =
                json!({ "identifier": "bivar", "interFileDependencies": true, "workspaceDiagnostics": false });
        }
        json!({ "capabilities": capabilities, "serverInfo": { "name": "bivar", "version": env!("CARGO_PKG_VERSION") } })
    }
}
