//! One error of a compiler, read from what tsc, ngc, astro check or svelte-check prints.

use std::fmt;

use serde_json::Value;

use crate::text::clip;

pub const MESSAGE_CHARS: usize = 400;

/// A module or a package of types was not found. The compiler takes it for `any`, which hides what the flag would break.
const MISSING_MODULE_CODES: [u32; 14] =
    [2307, 2580, 2581, 2582, 2591, 2592, 2593, 2688, 2732, 2792, 2834, 2835, 6305, 7016];

/// A `/// <reference path>` leads nowhere, so the globals that it would bring are missing.
const MISSING_FILE_CODES: [u32; 2] = [6053, 6231];

/// A module was found and lacks an export, as stale build output does.
const MISSING_EXPORT_CODES: [u32; 9] = [1192, 1259, 2305, 2306, 2459, 2460, 2613, 2614, 2724];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    /// Empty for an error about the project as a whole.
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// Absent for an error that is not TypeScript's own.
    pub code: Option<u32>,
    pub message: String,
}

impl Diagnostic {
    /// Reads `file(line,column): error TS2322: message`, or `file:line:column - error ts(2322): message`, or either
    /// with no place. Indented lines elaborate.
    pub fn parse(line: &str) -> Option<Diagnostic> {
        let marks = ["error TS", "error ts(", "error NG"].into_iter().filter(|_| !line.starts_with(' '));
        let (at, mark) = marks.filter_map(|mark| Some((line.find(mark)?, mark))).min()?;
        let (place, (code, message)) = (&line[..at], line[at + mark.len()..].split_once(": ")?);
        let code: u32 = code.trim_end_matches(')').parse().ok()?;
        let (file, line, column) = if place.is_empty() {
            ("", "0", "0")
        } else if let Some(place) = place.strip_suffix(" - ") {
            let (rest, column) = place.rsplit_once(':')?;
            let (file, line) = rest.rsplit_once(':')?;
            (file, line, column)
        } else {
            let (file, position) = place.strip_suffix("): ")?.rsplit_once('(')?;
            let (line, column) = position.split_once(',')?;
            (file, line, column)
        };
        Some(Diagnostic {
            file: file.to_owned(),
            line: line.parse().ok()?,
            column: column.parse().ok()?,
            code: (mark != "error NG").then_some(code),
            message: clip(message, MESSAGE_CHARS).into_owned(),
        })
    }

    /// Reads a line of svelte-check's `machine-verbose`: a time, and then JSON whose positions start at 0.
    pub fn parse_svelte(line: &str) -> Option<Diagnostic> {
        let error: Value = serde_json::from_str(line.split_once(' ')?.1).ok()?;
        let number = |value: &Value| u32::try_from(value.as_u64()?).ok();
        let message = error["message"].as_str().filter(|_| error["type"] == "ERROR")?;
        Some(Diagnostic {
            file: error["filename"].as_str()?.to_owned(),
            line: number(&error["start"]["line"])?.saturating_add(1),
            column: number(&error["start"]["character"])?.saturating_add(1),
            code: number(&error["code"]),
            message: clip(message.lines().next().unwrap_or_default(), MESSAGE_CHARS).into_owned(),
        })
    }

    pub fn is_in_source(&self) -> bool {
        !self.file.is_empty() && !self.file.ends_with(".json")
    }

    /// Codes that only the type checker gives, though not all of them.
    pub fn is_from_checker(&self) -> bool {
        self.is_in_source() && matches!(self.code, Some(2304..=2420 | 2769 | 7000..8000))
    }

    pub fn is_unknown_option(&self) -> bool {
        self.file.ends_with(".json") && matches!(self.code, Some(5023 | 5025))
    }

    /// It is about where output would go, and stops the compiler before it checks types.
    pub fn is_about_layout(&self) -> bool {
        matches!(self.code, Some(5009 | 5011 | 5055 | 5056 | 6059 | 6307))
    }

    /// `allowImportingTsExtensions` does not go with emitting JavaScript.
    pub fn is_about_extensions(&self) -> bool {
        self.code == Some(5096)
    }

    pub fn is_missing_module(&self) -> bool {
        // In a tsconfig, a missing file is an entry of `files` or `references`, which hides no type.
        self.code.is_some_and(|code| {
            MISSING_MODULE_CODES.contains(&code) || self.is_in_source() && MISSING_FILE_CODES.contains(&code)
        })
    }

    pub fn is_unresolved(&self) -> bool {
        self.is_missing_module() || self.code.is_some_and(|code| MISSING_EXPORT_CODES.contains(&code))
    }

    pub fn place(&self) -> (&str, u32, u32) {
        (&self.file, self.line, self.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.file.is_empty() {
            write!(formatter, "{}:{}: ", self.file, self.line)?;
        }
        if let Some(code) = self.code {
            write!(formatter, "TS{code}: ")?;
        }
        formatter.write_str(&self.message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_errors_and_skips_their_elaborations() {
        let output = "app/(shop)/a.ts(3,7): error TS2322: No: 'x'.\n  error TS1: deeper\nerror TS5023: Unknown.\n\
            C:/a.html:8:83 - error NG8002: Unbound.\nb.astro:3:4 - error ts(2345): Not error TS1: so.";
        let errors: Vec<Diagnostic> = output.lines().filter_map(Diagnostic::parse).collect();
        assert_eq!(
            errors.iter().map(Diagnostic::to_string).collect::<Vec<_>>(),
            [
                "app/(shop)/a.ts:3: TS2322: No: 'x'.",
                "TS5023: Unknown.",
                "C:/a.html:8: Unbound.",
                "b.astro:3: TS2345: Not error TS1: so."
            ]
        );
        assert_eq!(errors[0].column, 7);
    }

    #[test]
    fn fuzz_compiler_output() {
        let seeds = [
            "app/(shop)/a.ts(3,7): error TS2322: No: 'x'.",
            "error TS5023: Unknown.",
            "C:/a.html:8:83 - error NG8002: Unbound.",
            "b.astro:3:4 - error ts(2345): No.",
            r#"17 {"type":"ERROR","filename":"A.svelte","start":{"line":1,"character":2},"message":"No.","code":2345}"#,
        ];
        crate::fuzz::run(300, &seeds, |line| {
            assert!(Diagnostic::parse(line).is_none_or(|error| line.contains(error.place().0)));
            assert!(Diagnostic::parse_svelte(line).is_none() || line.contains("ERROR"));
        });
    }
}
