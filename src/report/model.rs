//! The report, field for field as `report.json` has it. `reports/report.schema.json` documents each one.
//!
//! Within a schema version, fields are only ever added, and a reader ignores those that it does not know.
//! `summary`, `packages` and `causes` follow from the other fields, which is what lets shards be merged.

use serde::{Deserialize, Serialize};

use super::checkout::Checkout;
use super::loss::VarianceLoss;
use super::programs::{OtherError, Programs};
use super::risk::{AtFault, Need};
use super::{
    Annotation, DeclarationKind, Edit, Level, LibrarySource, Readiness, Reliability, Risk, Rule, UndecidedReason,
    Variance,
};
use crate::text::count;

pub const SCHEMA_VERSION: u32 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Document {
    pub schema_version: u32,
    pub bivar_version: String,
    pub scope: Scope,
    pub summary: Summary,
    pub packages: Vec<Package>,
    pub projects: Vec<Project>,
    pub causes: Vec<Cause>,
    pub findings: Vec<Finding>,
    pub variance: Vec<VarianceRow>,
    pub undecided: Vec<Undecided>,
    #[serde(default)]
    pub standing: Vec<Standing>,
    pub silenced: Vec<Silenced>,
    pub unused_ignores: Vec<UnusedIgnore>,
    pub problems: Vec<Problem>,
    /// Those of files that no tsconfig of their package includes or imports.
    #[serde(default)]
    pub problems_outside_builds: Vec<Problem>,
    pub unresolved_imports: Vec<UnresolvedImport>,
    pub not_audited: Vec<NotAudited>,
    pub baseline: Option<Baseline>,
    /// The audited files.
    #[serde(default)]
    pub files: Vec<String>,
    #[serde(default, skip_serializing_if = "Checkout::stays_out_of_json")]
    pub checkout: Checkout,
    /// Only a shard writes them, in its `scope`.
    #[serde(skip)]
    pub programs: Programs,
}

impl Document {
    pub fn new() -> Self {
        Self { schema_version: SCHEMA_VERSION, bivar_version: env!("CARGO_PKG_VERSION").into(), ..Self::default() }
    }
}

/// How the run was narrowed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scope {
    pub packages: Vec<String>,
    pub exclude: Vec<String>,
    /// The overridden compiler options, as `NAME=VALUE`.
    #[serde(default)]
    pub with: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub library_methods: bool,
    pub shard: Option<Shard>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
    /// Digests the whole repository's input, so that shards of different commits are told apart.
    pub input: String,
    /// The projects of all shards together.
    pub projects: Vec<String>,
    #[serde(default)]
    pub programs: Programs,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    #[serde(flatten)]
    pub coverage: Coverage,
    pub findings: RuleCounts,
    pub causes: usize,
    pub undecided: usize,
    pub silenced: usize,
    pub problems: usize,
    /// The errors that are no finding and fail the run all the same.
    #[serde(default)]
    pub other_errors: usize,
    pub type_parameters: usize,
    pub packages: ReadinessCounts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coverage {
    pub files: usize,
    pub lines: usize,
    pub sites: usize,
    pub standing_errors: usize,
    /// The declarations that are kept bivariant on purpose, as `fix --allow waive` does it.
    #[serde(default)]
    pub waivers: usize,
    /// The lines that `fix --allow suppress` has marked.
    #[serde(default)]
    pub suppressions: usize,
}

impl Coverage {
    /// "2 waivers and 1 suppression", if there is either.
    pub fn debt(&self) -> Option<String> {
        let (waivers, suppressions) = (count(self.waivers, "waiver"), count(self.suppressions, "suppression"));
        (self.waivers > 0 || self.suppressions > 0).then(|| format!("{waivers} and {suppressions}"))
    }
}

impl std::ops::AddAssign for Coverage {
    fn add_assign(&mut self, other: Self) {
        self.files = self.files.saturating_add(other.files);
        self.lines = self.lines.saturating_add(other.lines);
        self.sites = self.sites.saturating_add(other.sites);
        self.standing_errors = self.standing_errors.saturating_add(other.standing_errors);
        self.waivers = self.waivers.saturating_add(other.waivers);
        self.suppressions = self.suppressions.saturating_add(other.suppressions);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RuleCounts {
    #[serde(rename = "function-bivariance")]
    pub function: usize,
    #[serde(rename = "method-bivariance")]
    pub method: usize,
    #[serde(rename = "non-covariant-supertype")]
    pub supertype: usize,
}

impl RuleCounts {
    pub fn of(self, rule: Rule) -> usize {
        match rule {
            Rule::FunctionBivariance => self.function,
            Rule::MethodBivariance => self.method,
            Rule::NonCovariantSupertype => self.supertype,
        }
    }

    pub fn add(&mut self, rule: Rule) {
        match rule {
            Rule::FunctionBivariance => self.function += 1,
            Rule::MethodBivariance => self.method += 1,
            Rule::NonCovariantSupertype => self.supertype += 1,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReadinessCounts {
    pub strict: usize,
    pub ready: usize,
    pub uncertain: usize,
    pub blocked: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Package {
    pub name: String,
    /// Absent where none of its files could be audited.
    pub folder: Option<String>,
    pub readiness: Readiness,
    /// Its place in the migration, from 1. Absent once it is strict.
    pub order: Option<usize>,
    pub next_step: String,
    pub projects: Vec<String>,
    pub owners: Vec<String>,
    #[serde(flatten)]
    pub coverage: Coverage,
    pub findings: RuleCounts,
    pub undecided: usize,
    pub problems: usize,
    /// The causes of its function-tier findings, largest first.
    pub blocked_by: Vec<String>,
    /// The other packages in which those causes are edited, or in which the flag would bring errors too.
    pub waits_for: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Project {
    pub name: String,
    /// Absent for the files that no tsconfig includes.
    pub tsconfig: Option<String>,
    pub strict_function_types: bool,
    /// The installed version, which decides the options' defaults.
    pub typescript: Option<String>,
    pub library: Library,
    pub packages: Vec<ProjectPart>,
    pub confirmation: Option<Confirmation>,
    /// Over all that its compiler checks, and that of the projects which would inherit the flag. Absent in older reports.
    #[serde(default)]
    pub readiness: Option<Readiness>,
    /// The packages that hold its errors.
    #[serde(default)]
    pub waits_for: Vec<String>,
    /// What was not judged, in words.
    #[serde(default)]
    pub doubts: Vec<String>,
    /// The errors that the flag brings it and that are no finding.
    #[serde(default)]
    pub errors: Vec<OtherError>,
    /// Why some of its options are not known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unknown_options: Option<String>,
}

impl Project {
    /// The compiler has checked all of it.
    pub fn is_confirmed(&self) -> bool {
        self.confirmation.as_ref().is_some_and(|run| run.status == ConfirmationStatus::Complete)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Library {
    pub source: LibrarySource,
    pub version: Option<String>,
}

/// The files that a project has in one package.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProjectPart {
    pub name: String,
    pub folder: String,
    pub owners: Vec<String>,
    #[serde(flatten)]
    pub coverage: Coverage,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Confirmation {
    pub status: ConfirmationStatus,
    pub typescript: Option<String>,
    /// The commands that ran: `tsc`, `vue-tsc`, ….
    #[serde(default)]
    pub checkers: Vec<String>,
    /// Why it is not complete.
    pub message: Option<String>,
    /// `file:line` of the errors that the flag brings to files that are not audited under this project.
    pub errors_elsewhere: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ConfirmationStatus {
    Complete,
    /// The compiler lacked some files or types, so its silence proves nothing.
    Partial,
    Failed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cause {
    pub id: String,
    pub rule: Rule,
    pub findings: usize,
    /// Its findings, and those of the other causes that its edits clear too.
    #[serde(default)]
    pub clears: usize,
    pub title: String,
    pub next_step: String,
    /// Where to start: the place to edit, or else the first finding.
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub narrow: Option<Parameter>,
    pub wide: Option<Parameter>,
    pub packages: Vec<String>,
    pub owners: Vec<String>,
    /// Making all of these clears its findings.
    #[serde(default)]
    pub edits: Vec<Edit>,
    /// Whether `bivar fix` clears all its findings. Absent where that was not tried.
    #[serde(default)]
    pub fixable: Option<bool>,
    /// How many of its findings `bivar fix` clears.
    #[serde(default)]
    pub repairs: usize,
    /// The worst of its findings'.
    #[serde(default)]
    pub risk: Option<Risk>,
    #[serde(default)]
    pub needs: Vec<Need>,
}

/// A place that type-checks only because parameters are compared bivariantly.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that it breaks.
    pub rule: Rule,
    pub(crate) level: Level,
    /// Relative to the audited folder, with `/`.
    pub file: String,
    /// Starts at 1.
    pub line: u32,
    /// Starts at 1, and counts UTF-16 units.
    pub column: u32,
    pub(crate) end_line: u32,
    pub(crate) end_column: u32,
    /// The package that holds the file.
    pub package: String,
    pub(crate) project: String,
    pub(crate) owners: Vec<String>,
    /// Identifies the finding from one run to the next.
    pub fingerprint: String,
    /// See `fingerprint::Ingredients`.
    pub(crate) anchor: Option<String>,
    /// Shared by the findings that the same edits clear.
    pub cause: String,
    pub(crate) code: Option<u32>,
    /// What is wrong. The wording may change between versions.
    pub message: String,
    /// What to do about it. The wording may change between versions.
    pub next_step: String,
    pub(crate) within: Option<String>,
    pub(crate) excerpt: String,
    pub(crate) source: Option<String>,
    pub(crate) target: Option<String>,
    pub(crate) path: Vec<String>,
    pub(crate) narrow: Option<Parameter>,
    pub(crate) wide: Option<Parameter>,
    #[serde(default)]
    pub(crate) edits: Vec<Edit>,
    /// Whether a repair for it passed its trial. Absent where that was not tried.
    #[serde(default)]
    pub(crate) fixable: Option<bool>,
    pub(crate) found_by: Finder,
    pub(crate) confirmed: Option<bool>,
    pub(crate) new: Option<bool>,
    /// Absent for a rule that has no narrow parameter, and in older reports.
    #[serde(default)]
    pub(crate) risk: Option<Risk>,
    #[serde(default)]
    pub(crate) needs: Vec<Need>,
    /// Only in the method tier. The worst comes first.
    #[serde(default)]
    pub(crate) at_fault: Vec<AtFault>,
}

impl Finding {
    /// The compiler has seen the whole project, and has no error here.
    pub(crate) fn is_refuted(&self) -> bool {
        self.confirmed == Some(false)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Finder {
    Bivar,
    Compiler,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub within: Option<String>,
    #[serde(rename = "type")]
    pub type_text: String,
    /// Its type comes from a type argument.
    pub generic: bool,
    pub declared: Option<Declared>,
}

impl Parameter {
    /// The declaration, if the user can edit it.
    pub fn own_declaration(&self) -> Option<&Declared> {
        self.declared.as_ref().filter(|declared| declared.package.is_some())
    }

    /// The declaration, if that is where the type is changed. A type argument is changed where it is given.
    pub fn place_to_edit(&self) -> Option<&Declared> {
        self.own_declaration().filter(|_| !self.generic)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Declared {
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// Absent in a dependency or the standard library.
    pub package: Option<String>,
    pub owners: Vec<String>,
    pub excerpt: String,
}

/// The variance of one type parameter, in each mode.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VarianceRow {
    /// Relative to the audited folder, with `/`.
    pub file: String,
    /// The line of the declaration's name, from 1.
    pub line: u32,
    pub(crate) column: u32,
    /// The package that holds the file.
    pub package: String,
    pub(crate) kind: DeclarationKind,
    /// The declaration's name, unqualified.
    pub declaration: String,
    /// The type parameter's name.
    pub parameter: String,
    pub(crate) exported: bool,
    #[serde(default)]
    pub(crate) public: Option<Variance>,
    pub(crate) declared: Option<Annotation>,
    /// With `strictFunctionTypes` off.
    pub loose: Variance,
    /// With `strictFunctionTypes` on.
    pub strict: Variance,
    /// With the repository's own methods compared contravariantly too.
    pub methods: Variance,
    /// With every parameter contravariant, and all that can be written invariant.
    pub sound: Variance,
    pub(crate) reason: Option<UndecidedReason>,
    pub(crate) reliability: Reliability,
    pub(crate) suggestion: Option<Annotation>,
    #[serde(default)]
    pub(crate) decided_by: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Undecided {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub package: String,
    pub project: String,
    pub reason: UndecidedReason,
    /// The first rule that is in doubt. Absent in older reports, where it may be any.
    #[serde(default)]
    pub rule: Option<Rule>,
    #[serde(default)]
    pub message: String,
}

impl Undecided {
    /// A doubt about a method alone does not.
    pub fn holds_up_the_flag(&self) -> bool {
        self.rule.is_none_or(|rule| rule == Rule::FunctionBivariance)
    }
}

/// A site that fails with the flag off too.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Standing {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub package: String,
    pub project: String,
    pub code: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Silenced {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub package: String,
    pub project: String,
    pub rule: Rule,
    pub fingerprint: String,
    pub reason: String,
    /// `file:line` of the comments on the declarations that it follows from, if those cover it.
    #[serde(default)]
    pub waivers: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct UnusedIgnore {
    pub file: String,
    pub line: u32,
    pub package: String,
    pub message: String,
    /// It stands on a method, so a file outside this run may need it.
    #[serde(default)]
    pub on_declaration: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Problem {
    pub file: String,
    pub line: Option<u32>,
    pub column: Option<u32>,
    pub package: Option<String>,
    pub kind: String,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct UnresolvedImport {
    /// The package that is asked for; `.` stands for all relative imports.
    pub module: String,
    pub imports: usize,
    /// The first importing file by name.
    pub example: String,
    pub hint: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct NotAudited {
    /// An extension, or `excluded`.
    pub kind: String,
    pub files: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Baseline {
    /// Digests the baseline's fingerprints, so that shards held against different ones are told apart.
    pub id: String,
    pub new: usize,
    pub fixed: Vec<Recorded>,
    /// The baseline's fingerprints of the findings whose files have moved. Sorted.
    #[serde(default)]
    pub moved: Vec<String>,
    /// The extensions of the files that the baseline's bivar met and did not read.
    #[serde(default)]
    pub unread: Vec<String>,
    /// How many findings are not counted as new because they rest on such files.
    #[serde(default)]
    pub adopted: usize,
    /// The directions that types have lost, of those that packages export from their entry points. Sorted.
    #[serde(default)]
    pub lost: Vec<VarianceLoss>,
}

/// A finding of an earlier report. It needs only the fields that every version has, and takes any rule.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Recorded {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub package: Option<String>,
    pub project: Option<String>,
    pub rule: String,
    pub fingerprint: String,
    pub message: String,
    #[serde(skip_serializing)]
    pub found_by: Option<String>,
}
