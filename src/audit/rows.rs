//! Turns one file's outcome into the report's rows: places, ids, wording, owners and silencing.

mod risk;

use rustc_hash::FxHashMap;

use super::confirm::{self, Verdict};
use super::identity::Fingerprints;
use super::ignores::{Ignores, Unused, waivers_of};
use super::owners::Owners;
use super::{causes, convert, wording};
use crate::analysis::risk::Trials;
use crate::analysis::{self, FileOutcome, Mismatch, ParameterSide, Remedy, Span};
use crate::checker::code::UNUSED_EXPECTATION;
use crate::discover::{self, LineIndex, PackageId, ProblemKind, ProjectId};
use crate::program::debt;
use crate::program::{FileId, Lines, Origin, Program};
use crate::report::*;
use crate::text::clip;

const EXCERPT_CHARS: usize = 160;
const TYPE_CHARS: usize = 500;

/// What the rows of all files share.
pub struct Context<'p> {
    pub program: &'p Program,
    pub owners: Owners,
    /// Unique, which the manifests' names need not be.
    package_names: Vec<String>,
    packages_by_folder: FxHashMap<&'p str, PackageId>,
    pub lines: Lines<'p>,
    /// Parallel to the repository's projects.
    trials: Vec<Trials>,
}

pub struct FileRows {
    pub package: PackageId,
    pub owners: Vec<String>,
    pub coverage: Coverage,
    pub findings: Vec<Finding>,
    pub variance: Vec<VarianceRow>,
    pub undecided: Vec<Undecided>,
    pub standing: Vec<Standing>,
    pub silenced: Vec<Silenced>,
    pub unused_ignores: Vec<UnusedIgnore>,
    pub problems: Vec<Problem>,
}

/// The file that rows are being made for.
struct Home<'a> {
    file: &'a str,
    package: &'a str,
    project: &'a str,
    owners: &'a [String],
}

impl<'p> Context<'p> {
    pub fn new(program: &'p Program) -> Self {
        let repository = program.repository();
        let mut namesakes: FxHashMap<&str, usize> = FxHashMap::default();
        for package in &repository.packages {
            *namesakes.entry(&package.name).or_default() += 1;
        }
        let name = |package: &discover::Package| match namesakes[&*package.name] {
            1 => package.name.clone(),
            _ => format!("{} ({})", package.name, package.folder),
        };
        Self {
            program,
            owners: Owners::find(&repository.root),
            package_names: repository.packages.iter().map(name).collect(),
            packages_by_folder: (repository.packages.iter().map(|package| &*package.folder))
                .zip((0..).map(PackageId))
                .collect(),
            lines: Lines::new(program),
            trials: repository.projects.iter().map(|_| Trials::default()).collect(),
        }
    }

    pub fn package_name(&self, package: PackageId) -> &str {
        &self.package_names[package.0 as usize]
    }

    pub fn rows(&self, project: ProjectId, id: FileId, outcome: &FileOutcome, verdict: Option<&Verdict>) -> FileRows {
        self.try_widenings(project, std::iter::once(outcome));
        let trials = &self.trials[project.0 as usize];
        let (file, project) = (self.program.file(id), self.program.repository().project(project));
        let package = self.program.package_of(id).unwrap_or(project.package);
        let owners = self.owners.of(&file.name);
        let home =
            Home { file: &file.name, package: self.package_name(package), project: &project.name, owners: &owners };
        let lines = self.lines.of(id);

        let mut fingerprints = Fingerprints::new(file);
        let mut findings: Vec<Finding> =
            outcome.findings.iter().map(|found| self.finding(found, Finder::Bivar, &home, &mut fingerprints)).collect();
        if let Some(verdict) = verdict {
            for missed in confirm::mark(verdict, id, lines, &mut findings) {
                findings.push(self.finding(&missed, Finder::Compiler, &home, &mut fingerprints));
            }
        }
        let undecided: Vec<Undecided> = outcome.undecided.iter().map(|site| home.undecided(site, lines)).collect();

        let mut ignores = Ignores::new(file, lines);
        let mut silenced = Vec::new();
        // The errors that only the compiler found come last, and have no trace.
        let mut traces = outcome.findings.iter();
        findings.retain_mut(|finding| {
            let found = traces.next();
            let waivers = found.map(|found| waivers_of(self.program, found)).unwrap_or_default();
            let Some(reason) = ignores.silence(finding.rule, finding.line).or(waivers.first().map(|it| it.reason))
            else {
                self.assess(finding, found.map(|found| &found.trace), trials);
                return true;
            };
            let waivers = waivers.iter().map(|waiver| self.locate(waiver.comment)).collect();
            silenced.push(Silenced { waivers, ..home.silenced(finding, reason) });
            false
        });
        // Where bivar has no answer, it cannot tell that a comment is needless.
        let is_judged = |line| outcome.crash.is_none() && undecided.iter().all(|site| site.line != line);
        // A comment for a rule that was not checked may well be in use.
        let was_checked =
            |comment: &Unused| !outcome.is_function_tier_only || comment.rules.contains(&Rule::FunctionBivariance);
        let unused = |Unused { line, message, on_declaration, .. }| UnusedIgnore {
            file: home.file.into(),
            line,
            package: home.package.into(),
            message,
            on_declaration,
        };
        let variance = |row: &analysis::VarianceRow| {
            convert::variance_row(row, home.file, home.package, lines.position(row.span.start))
        };
        FileRows {
            package,
            coverage: Coverage {
                files: 1,
                lines: lines.count() as usize,
                sites: outcome.sites,
                standing_errors: outcome.standing.len(),
                waivers: debt::waivers(file),
                suppressions: debt::suppressions(file),
            },
            findings,
            variance: outcome.variance.iter().map(variance).collect(),
            silenced,
            unused_ignores: ignores.unused(is_judged).into_iter().filter(was_checked).map(unused).collect(),
            undecided,
            standing: outcome
                .standing
                .iter()
                .map(|&(span, code)| home.standing(lines.position(span.start), code))
                .collect(),
            problems: (outcome.missing_exports.iter())
                .map(|(span, message)| home.missing_exports(lines.position(span.start), message))
                .chain(outcome.crash.as_deref().map(|message| home.crash(message)))
                .collect(),
            owners,
        }
    }

    fn finding(
        &self,
        found: &analysis::Finding,
        found_by: Finder,
        home: &Home<'_>,
        fingerprints: &mut Fingerprints<'_>,
    ) -> Finding {
        let lines = self.lines.of(found.span.file);
        let ((line, column), (end_line, end_column)) =
            (lines.position(found.span.start), lines.position(found.span.end));
        let [narrow, wide] =
            found.trace.mismatches.first().map_or([None, None], |first| self.parameters(first).map(Some));
        let [source, target] = wording::abridge([&found.source, &found.target], TYPE_CHARS);
        let (fingerprint, anchor) = fingerprints.next(found, found_by);
        let cause = causes::id(self.program, found, &fingerprint);
        let mut edits: Vec<Edit> = found.trace.remedies.iter().map(|remedy| self.edit(remedy, found.rule)).collect();
        if found.code == Some(UNUSED_EXPECTATION) && found.rule == analysis::Rule::FunctionBivariance {
            edits.iter_mut().for_each(|edit| wording::REMOVE_EXPECTATION.clone_into(&mut edit.step));
        }
        let mut finding = Finding {
            rule: convert::rule(found.rule),
            level: convert::level(found.level),
            file: home.file.to_owned(),
            line,
            column,
            end_line,
            end_column,
            package: home.package.to_owned(),
            project: home.project.to_owned(),
            owners: home.owners.to_vec(),
            cause,
            fingerprint,
            anchor: Some(anchor),
            code: found.code.map(u32::from),
            message: wording::message(found, &|span| self.locate(span)),
            next_step: wording::general_advice(found, found_by).to_owned(),
            within: present(&found.owner),
            excerpt: excerpt(lines, line),
            source: present(&source),
            target: present(&target),
            path: found.path.iter().map(wording::step).collect(),
            narrow,
            wide,
            edits,
            fixable: None,
            found_by,
            confirmed: (found_by == Finder::Compiler).then_some(true),
            new: None,
            risk: None,
            needs: Vec::new(),
            at_fault: Vec::new(),
        };
        if !finding.edits.is_empty() {
            finding.next_step = next_step(&[&finding], &finding.cause);
        }
        finding
    }

    fn parameters(&self, Mismatch { narrow, wide, .. }: &Mismatch) -> [Parameter; 2] {
        let [takes, gets] = wording::abridge([&narrow.type_text, &wide.type_text], TYPE_CHARS);
        let parameter = |side: &ParameterSide, type_text| Parameter {
            name: side.name.clone(),
            within: present(&side.owner),
            type_text,
            // One declaration can disagree with itself only through type arguments.
            generic: side.is_generic || (side.declared.is_some() && narrow.declared == wide.declared),
            declared: side.declared.map(|span| self.declared(span)),
        };
        [parameter(narrow, takes), parameter(wide, gets)]
    }

    fn edit(&self, remedy: &Remedy, rule: analysis::Rule) -> Edit {
        let span = remedy.place.span;
        let (place, (end_line, end_column)) = (self.declared(span), self.lines.of(span.file).position(span.end));
        let instead = remedy.instead.as_ref().map(|other| Box::new(self.edit(other, rule)));
        Edit {
            kind: wording::kind(&remedy.kind).to_owned(),
            problem: wording::problem(remedy, rule),
            step: wording::instruction(remedy, &self.locate(span)),
            place,
            end_line,
            end_column,
            instead,
            trial: None,
        }
    }

    pub fn locate(&self, span: Span) -> String {
        format!("{}:{}", self.program.file(span.file).name, self.lines.of(span.file).position(span.start).0)
    }

    pub fn declared(&self, span: Span) -> Declared {
        let (file, lines) = (self.program.file(span.file), self.lines.of(span.file));
        let (line, column) = lines.position(span.start);
        let is_own = file.origin == Origin::Own;
        let package = self.program.package_of(span.file).filter(|_| is_own);
        Declared {
            file: file.name.clone(),
            line,
            column,
            package: package.map(|package| self.package_name(package).to_owned()),
            owners: if is_own { self.owners.of(&file.name) } else { Vec::new() },
            excerpt: excerpt(lines, line),
        }
    }

    /// The package of a file, by its name alone.
    pub fn package_holding(&self, file: &str) -> Option<&str> {
        let is_own = !file.split('/').any(|part| part == "node_modules" || part == "..");
        let folders = std::iter::once(file).chain(file.rmatch_indices('/').map(|(end, _)| &file[..end])).chain(["."]);
        let package = folders.filter(|_| is_own).find_map(|folder| self.packages_by_folder.get(folder));
        package.map(|&package| self.package_name(package))
    }

    pub fn problem(&self, problem: &discover::Problem) -> Problem {
        let file = &problem.file;
        Problem {
            file: file.clone(),
            line: problem.position.map(|(line, _)| line),
            column: problem.position.map(|(_, column)| column),
            package: self.package_holding(file).map(str::to_owned),
            kind: problem.kind.as_str().to_owned(),
            message: problem.message.clone(),
        }
    }
}

impl Home<'_> {
    fn undecided(&self, site: &analysis::Undecided, lines: &LineIndex<'_>) -> Undecided {
        let (line, column) = lines.position(site.span.start);
        let (file, package, project) = (self.file.into(), self.package.into(), self.project.into());
        let (reason, rule) = (convert::doubt(site.doubt), Some(convert::rule(site.rule)));
        Undecided {
            file,
            line,
            column,
            package,
            project,
            reason,
            rule,
            message: convert::doubt_message(site.doubt).into(),
        }
    }

    fn standing(&self, (line, column): (u32, u32), code: u16) -> Standing {
        let (file, package, project) = (self.file.into(), self.package.into(), self.project.into());
        Standing { file, line, column, package, project, code: code.into() }
    }

    fn silenced(&self, finding: &Finding, reason: &str) -> Silenced {
        Silenced {
            file: self.file.into(),
            line: finding.line,
            column: finding.column,
            package: self.package.into(),
            project: self.project.into(),
            rule: finding.rule,
            fingerprint: finding.fingerprint.clone(),
            reason: reason.to_owned(),
            waivers: Vec::new(),
        }
    }

    fn missing_exports(&self, (line, column): (u32, u32), message: &str) -> Problem {
        Problem {
            file: self.file.into(),
            line: Some(line),
            column: Some(column),
            package: Some(self.package.into()),
            kind: ProblemKind::Unresolved.as_str().to_owned(),
            message: message.to_owned(),
        }
    }

    fn crash(&self, message: &str) -> Problem {
        Problem {
            file: self.file.into(),
            line: None,
            column: None,
            package: Some(self.package.into()),
            kind: ProblemKind::Crash.as_str().to_owned(),
            message: format!("a bug in bivar stopped the check of this file: {message}"),
        }
    }
}

fn excerpt(lines: &LineIndex<'_>, line: u32) -> String {
    clip(lines.text(line).trim(), EXCERPT_CHARS).into_owned()
}

fn present(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}
