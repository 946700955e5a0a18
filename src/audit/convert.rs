//! Maps the stages' types to the report's, so that a stage can change without changing the format.

use super::confirm::Verdict;
use crate::{analysis, discover, report};

macro_rules! same_variants {
    ($($name:ident: $from:ident::$kind:ident { $($variant:ident),* })*) => {$(
        pub fn $name(value: $from::$kind) -> report::$kind {
            match value {
                $($from::$kind::$variant => report::$kind::$variant,)*
            }
        }
    )*};
}

same_variants! {
    rule: analysis::Rule { FunctionBivariance, MethodBivariance, NonCovariantSupertype }
    level: analysis::Level { Note, Warning, Error }
    reliability: analysis::Reliability { Reliable, Unreliable, Unmeasurable }
    kind: analysis::DeclarationKind { Class, Interface, Alias, Function, Method }
    annotation: analysis::Annotation { In, Out, InOut }
    library_source: discover::LibrarySource { Given, Installed, OnPath, BuiltIn }
}

pub fn variance(value: analysis::Variance) -> report::Variance {
    match value {
        analysis::Variance::Covariant => report::Variance::Covariant,
        analysis::Variance::Contravariant => report::Variance::Contravariant,
        analysis::Variance::Invariant => report::Variance::Invariant,
        analysis::Variance::Bivariant => report::Variance::Bivariant,
        analysis::Variance::Independent => report::Variance::Independent,
        analysis::Variance::Unknown(_) => report::Variance::Unknown,
    }
}

pub fn variance_row(
    row: &analysis::VarianceRow,
    file: &str,
    package: &str,
    (line, column): (u32, u32),
) -> report::VarianceRow {
    report::VarianceRow {
        file: file.to_owned(),
        line,
        column,
        package: package.to_owned(),
        kind: kind(row.kind),
        declaration: row.declaration.clone(),
        parameter: row.parameter.clone(),
        exported: row.exported,
        public: row.public.map(variance),
        declared: row.declared.map(annotation),
        loose: variance(row.loose),
        strict: variance(row.strict),
        methods: variance(row.methods),
        sound: variance(row.sound),
        reason: [row.loose, row.strict, row.methods, row.sound].into_iter().find_map(|value| match value {
            analysis::Variance::Unknown(reason) => Some(doubt(reason)),
            _ => None,
        }),
        decided_by: row.decided_by.clone(),
        reliability: reliability(row.reliability),
        suggestion: row.suggestion.map(annotation),
    }
}

pub fn project(
    project: &discover::Project,
    packages: Vec<report::ProjectPart>,
    verdict: Option<&Verdict>,
) -> report::Project {
    report::Project {
        name: project.name.clone(),
        tsconfig: project.tsconfig.clone(),
        strict_function_types: project.options.strict_function_types,
        typescript: project.typescript.as_ref().map(|typescript| typescript.version.clone()),
        library: report::Library {
            source: library_source(project.library.source),
            version: project.library.version.clone(),
        },
        packages,
        confirmation: verdict.map(|verdict| verdict.confirmation.clone()),
        readiness: None,
        waits_for: Vec::new(),
        doubts: Vec::new(),
        errors: Vec::new(),
        unknown_options: project
            .unknown_options
            .as_ref()
            .map(|problem| format!("{} {}", problem.file, problem.message)),
    }
}

/// The report has two reasons. All that is not an unresolved type is a limit of bivar's.
pub fn doubt(doubt: analysis::UndecidedReason) -> report::UndecidedReason {
    if doubt == analysis::UndecidedReason::Unresolved {
        report::UndecidedReason::Unresolved
    } else {
        report::UndecidedReason::Limit
    }
}

pub fn doubt_message(doubt: analysis::UndecidedReason) -> &'static str {
    match doubt {
        analysis::UndecidedReason::Unresolved => "a type here comes from an import or a name that does not resolve",
        analysis::UndecidedReason::Emitted => {
            "a type comes from another project, whose own options infer it otherwise; annotate it there"
        }
        analysis::UndecidedReason::Limit => "the types here go past one of bivar's limits",
        analysis::UndecidedReason::Order => "the compiler's answer depends on the order in which it meets these types",
        analysis::UndecidedReason::Unjudged => {
            "a type here changes with the flag, and bivar has no rule for this use of it"
        }
        analysis::UndecidedReason::Unread => {
            "bivar does not read this part of the component; `--confirm` asks its own checker"
        }
        analysis::UndecidedReason::Hidden => {
            "this seems to fail with the flag off too, which may hide an error that the flag adds"
        }
    }
}
