//! Works out what stands between each project and the flag, over all the files that its compiler checks.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::programs::{Answer, Group, MAX_EXTRA_CHECKS, OtherError, Part, Programs, ProjectProgram};
use super::{Document, Finder, Problem, Project, Readiness, Rule};

/// The errors that show in a declaration file too: of heritage, overriding, constraints and variance annotations.
const DECLARATION_CODES: [u32; 11] = [2320, 2344, 2411, 2413, 2415, 2416, 2417, 2420, 2430, 2636, 2677];

/// Why something was not judged.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Uncertainty {
    Undecided,
    Problem,
    LeftOut,
    OtherShard,
    Inheritor,
    Unread,
    OtherImports,
    TooManyVariants,
    /// The flag changes built declarations, and with them the build of a package that uses them.
    Downstream,
    /// The shard was written by a version that did not record what its projects check.
    Unrecorded,
}

impl Uncertainty {
    /// A clause that says what was not judged, by one example.
    pub fn describe(self, example: &str) -> String {
        match self {
            Uncertainty::Undecided => format!("{example} has an undecided site"),
            Uncertainty::Problem => format!("{example} has a problem"),
            Uncertainty::LeftOut => format!("this run leaves out files that the compiler checks, such as {example}"),
            Uncertainty::OtherShard => format!("{example} is audited in another shard"),
            Uncertainty::Inheritor => format!("{example} would inherit the flag and is not in this run"),
            Uncertainty::Unread => format!("bivar does not read {example}"),
            Uncertainty::OtherImports => {
                format!("the imports of {example} lead to other files than under its own tsconfig")
            }
            Uncertainty::TooManyVariants => {
                format!("{example} is checked under more than {MAX_EXTRA_CHECKS} other sets of options and globals")
            }
            Uncertainty::Downstream => format!("the flag changes a type that it exports, which may break {example}"),
            Uncertainty::Unrecorded => format!("the files that {example} checks were not recorded"),
        }
    }
}

#[derive(Clone, Default)]
pub struct Obstacles<'r> {
    /// The packages in which an error is known.
    pub holders: BTreeSet<&'r str>,
    /// The errors that are no finding of the report, each with whether it fails the run.
    pub unlisted: BTreeMap<&'r OtherError, bool>,
    /// Each with its first example.
    pub uncertainties: BTreeMap<Uncertainty, &'r str>,
}

impl<'r> Obstacles<'r> {
    pub fn readiness(&self) -> Readiness {
        if !self.holders.is_empty() || !self.unlisted.is_empty() {
            Readiness::Blocked
        } else if self.uncertainties.is_empty() {
            Readiness::Ready
        } else {
            Readiness::Uncertain
        }
    }

    pub fn add(&mut self, other: &Obstacles<'r>) {
        self.holders.extend(&other.holders);
        other.unlisted.iter().for_each(|(&error, &fails)| *self.unlisted.entry(error).or_default() |= fails);
        other.uncertainties.iter().for_each(|(&uncertainty, example)| self.add_uncertainty(uncertainty, example));
    }

    fn add_uncertainty(&mut self, uncertainty: Uncertainty, example: &'r str) {
        let first = self.uncertainties.entry(uncertainty).or_insert(example);
        *first = example.min(first);
    }
}

/// What is in the way of one project whose flag is off.
#[derive(Default)]
pub struct Verdict<'r> {
    /// Of setting the flag in its tsconfig, which its heirs would inherit.
    pub whole: Obstacles<'r>,
    /// Of a tsconfig like it for the files of one package alone.
    pub parts: BTreeMap<&'r str, Obstacles<'r>>,
    pub program: Option<&'r ProjectProgram>,
}

/// The report's rows, by file.
struct Rows<'r> {
    programs: &'r Programs,
    affordable: Vec<bool>,
    projects: FxHashSet<&'r str>,
    /// The package and the code of each error. A silenced one has lost its code.
    errors: FxHashMap<&'r str, Vec<(&'r str, Option<u32>)>>,
    listed: FxHashSet<(&'r str, u32)>,
    undecided: FxHashSet<&'r str>,
    problems: FxHashSet<&'r str>,
    /// By file, the first knock-on of its types in a project that takes them from built declarations.
    downstream: FxHashMap<&'r str, &'r str>,
    /// By package, those that may hide files or change options.
    wide_problems: FxHashMap<&'r str, &'r Problem>,
}

/// By project name.
pub fn verdicts(report: &Document) -> BTreeMap<&str, Verdict<'_>> {
    let rows = Rows::new(report);
    let groups: Vec<Obstacles<'_>> = rows.programs.groups.iter().map(|group| rows.group(group)).collect();
    let programs: FxHashMap<&str, _> = rows.programs.projects.iter().map(|one| (&*one.name, one)).collect();
    let loose = report.projects.iter().filter(|project| !project.strict_function_types);
    let mut verdicts: BTreeMap<&str, Verdict<'_>> = loose
        .map(|project| (&*project.name, rows.project(project, programs.get(&*project.name).copied(), &groups)))
        .collect();

    let mut wholes = Vec::new();
    for (&name, verdict) in
        verdicts.iter().filter(|(_, verdict)| verdict.program.is_some_and(|one| !one.heirs.is_empty()))
    {
        let mut whole = verdict.whole.clone();
        for inheritor in verdict.program.iter().flat_map(|program| &program.heirs) {
            match verdicts.get(&**inheritor) {
                Some(inheritor) => whole.add(&inheritor.whole),
                None => whole.add_uncertainty(Uncertainty::Inheritor, inheritor),
            }
        }
        wholes.push((name, whole));
    }
    for (name, whole) in wholes {
        verdicts.entry(name).or_default().whole = whole;
    }
    verdicts
}

/// A project that compiles the changed file itself is reached only by its own flag.
fn downstream(programs: &Programs) -> FxHashMap<&str, &str> {
    let mut compiled: FxHashMap<&str, FxHashSet<&String>> = FxHashMap::default();
    let mut first: FxHashMap<&str, &str> = FxHashMap::default();
    for crossing in &programs.crossings {
        let files = compiled.entry(&crossing.project).or_insert_with(|| {
            let parts = programs.projects.iter().filter(|one| one.name == crossing.project).flat_map(|one| &one.parts);
            let groups = parts.flat_map(|part| &part.groups).map(|&group| &programs.groups[group]);
            groups.filter(|group| !group.declarations_only).flat_map(|group| &group.files).collect()
        });
        if !files.contains(&crossing.changed) {
            let place = first.entry(&crossing.changed).or_insert(&crossing.place);
            *place = (*place).min(&crossing.place);
        }
    }
    first
}

impl<'r> Rows<'r> {
    fn new(report: &'r Document) -> Rows<'r> {
        let findings = report.findings.iter().filter(|one| one.rule == Rule::FunctionBivariance && !one.is_refuted());
        let silenced = report.silenced.iter().filter(|one| one.rule == Rule::FunctionBivariance);
        let found = (findings.map(|one| (&*one.file, one.line, &*one.package, one.code)))
            .chain(silenced.map(|one| (&*one.file, one.line, &*one.package, None)));
        let (mut errors, mut listed) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for (file, line, package, code) in found {
            errors.entry(file).or_default().push((package, code));
            listed.insert((file, line));
        }
        let is_wide = |problem: &&Problem| match &*problem.kind {
            "configuration" => problem.file.ends_with("package.json") || problem.file.contains("deno.json"),
            kind => kind == "unreadable",
        };
        let wide = report.problems.iter().rev().filter(is_wide);
        Rows {
            programs: &report.programs,
            affordable: Programs::affordable(&report.programs.checks),
            projects: report.projects.iter().map(|project| &*project.name).collect(),
            downstream: downstream(&report.programs),
            errors,
            listed,
            undecided: report
                .undecided
                .iter()
                .filter(|site| site.holds_up_the_flag())
                .map(|site| &*site.file)
                .collect(),
            problems: report
                .problems
                .iter()
                .chain(&report.problems_outside_builds)
                .map(|problem| &*problem.file)
                .collect(),
            wide_problems: wide.filter_map(|problem| Some((problem.package.as_deref()?, problem))).collect(),
        }
    }

    fn group(&self, group: &'r Group) -> Obstacles<'r> {
        let mut found = Obstacles::default();
        let counts =
            |code: Option<u32>| !group.declarations_only || code.is_none_or(|code| DECLARATION_CODES.contains(&code));
        let mut files = group.files.iter().map(String::as_str);
        let first = files.clone().min().unwrap_or_default();
        match &group.answer {
            Answer::LeftOut => found.add_uncertainty(Uncertainty::LeftOut, first),
            Answer::OtherImports => found.add_uncertainty(Uncertainty::OtherImports, first),
            Answer::Audit(project) if !self.projects.contains(&**project) => {
                found.add_uncertainty(Uncertainty::OtherShard, first)
            }
            Answer::Audit(_) => {
                for file in files.clone() {
                    let errors = self.errors.get(file).into_iter().flatten();
                    found.holders.extend(errors.filter(|(_, code)| counts(*code)).map(|(package, _)| *package));
                    if self.undecided.contains(file) {
                        found.add_uncertainty(Uncertainty::Undecided, file);
                    }
                }
            }
            Answer::Extra(index) if !self.affordable[*index] => {
                found.add_uncertainty(Uncertainty::TooManyVariants, first)
            }
            Answer::Extra(index) => {
                let check = &self.programs.checks[*index];
                for error in check.errors.iter().filter(|error| counts(error.code) && group.files.contains(&error.file))
                {
                    self.add_error(&mut found, error, check.is_repeat);
                }
                if let Some(file) = check.undecided_files.iter().find(|file| group.files.contains(file)) {
                    found.add_uncertainty(Uncertainty::Undecided, file);
                }
            }
        }
        for place in files.clone().filter_map(|file| self.downstream.get(file)).filter(|_| !group.declarations_only) {
            found.add_uncertainty(Uncertainty::Downstream, place);
        }
        if let Some(file) = files.find(|file| self.problems.contains(file)) {
            found.add_uncertainty(Uncertainty::Problem, file);
        }
        found
    }

    fn add_error(&self, found: &mut Obstacles<'r>, error: &'r OtherError, is_audited: bool) {
        found.holders.extend(error.package.as_deref());
        if !self.listed.contains(&(&*error.file, error.line)) {
            found.unlisted.insert(error, is_audited || error.found_by == Finder::Compiler);
        }
    }

    fn project(
        &self,
        project: &'r Project,
        program: Option<&'r ProjectProgram>,
        groups: &[Obstacles<'r>],
    ) -> Verdict<'r> {
        let mut verdict = Verdict { program, ..Verdict::default() };
        let mut common = Obstacles::default();
        let Some(program) = program else {
            verdict.whole.add_uncertainty(Uncertainty::Unrecorded, &project.name);
            verdict.parts = project.packages.iter().map(|part| (&*part.name, verdict.whole.clone())).collect();
            return verdict;
        };
        if let Some(file) = program.bases.iter().chain([&project.name]).find(|file| self.problems.contains(&***file)) {
            common.add_uncertainty(Uncertainty::Problem, file);
        }
        let reached: Vec<Vec<&OtherError>> = program.parts.iter().map(|part| self.errors_in(program, part)).collect();
        let placed: FxHashSet<&str> = reached.iter().flatten().map(|error| &*error.file).collect();
        for (part, mut errors) in program.parts.iter().zip(reached) {
            let mut found = common.clone();
            for &group in &part.groups {
                // The compiler has made the same check.
                if !(project.is_confirmed() && matches!(self.programs.groups[group].answer, Answer::Extra(_))) {
                    found.add(&groups[group]);
                }
            }
            part.lost.iter().for_each(|file| found.add_uncertainty(Uncertainty::Problem, file));
            part.unread.iter().for_each(|what| found.add_uncertainty(Uncertainty::Unread, what));
            if let Some(problem) = self.wide_problems.get(&*part.package) {
                found.add_uncertainty(Uncertainty::Problem, &problem.file);
            }
            if project.is_confirmed() {
                found
                    .uncertainties
                    .retain(|&uncertainty, _| matches!(uncertainty, Uncertainty::OtherShard | Uncertainty::Downstream));
            }
            // An error in a file that bivar has not met is its package's, or else anyone's.
            let is_anothers = |error: &OtherError| {
                let holder = program.parts.iter().find(|part| Some(&part.package) == error.package.as_ref());
                holder.is_some_and(|holder| holder.package != part.package)
            };
            errors.extend(program.errors.iter().filter(|error| !placed.contains(&*error.file) && !is_anothers(error)));
            errors.into_iter().for_each(|error| self.add_error(&mut found, error, false));
            verdict.whole.add(&found);
            verdict.parts.insert(&part.package, found);
        }
        verdict
    }

    /// The compiler's errors in the files that `part` leads to.
    fn errors_in(&self, program: &'r ProjectProgram, part: &Part) -> Vec<&'r OtherError> {
        if program.errors.is_empty() {
            return Vec::new();
        }
        let files: FxHashSet<&String> =
            part.groups.iter().flat_map(|&group| &self.programs.groups[group].files).collect();
        program.errors.iter().filter(|error| files.contains(&error.file)).collect()
    }
}
