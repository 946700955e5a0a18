//! Why a line is a finding, and what a cause's edits would clear.

use indexmap::IndexMap;

use super::{Section, plain, snippet};
use crate::Error;
use crate::audit::{self, Confirm};
use crate::cli::target::Target;
use crate::cli::terminal::{Style, diff_line};
use crate::program::Program;
use crate::report::{self, Cause, Document, Edit, Finding, Parameter, TrialResult};
use crate::text::{count, some_of};

const MAX_OTHER_LINES: usize = 10;

/// A whole audit, so that each answer is the report's and knows what else shares a cause.
pub struct Audit(Document);

impl Audit {
    pub fn run(program: &mut Program, target: &Target) -> Audit {
        let mut report = audit::audit(program, &target.settings, Confirm::No, &());
        crate::fix::advise(program, &mut report, &());
        report::complete(&mut report);
        Audit(report)
    }

    /// The cause or the finding whose id starts with these digits.
    pub fn id(&self, digits: &str) -> Result<Vec<Section>, Error> {
        let causes = self.0.causes.iter().filter(|cause| cause.id.starts_with(digits)).map(|cause| self.cause(cause));
        let findings = self.0.findings.iter().filter(|found| found.fingerprint.starts_with(digits));
        let sections: Vec<Section> = causes.chain(findings.map(|found| self.finding(found))).collect();
        if sections.is_empty() {
            let help = "it may have been fixed, and `bivar audit` lists the current ones";
            return Err(Error::new(format!("no cause or finding has the id {digits}; {help}")));
        }
        Ok(sections)
    }

    /// `declarations` explains the generic declarations on that line.
    pub fn line(&self, file: &str, line: u32, declarations: Vec<Section>) -> Vec<Section> {
        let here: Vec<&Finding> = self.findings_in(file).filter(|found| found.line == line).collect();
        let mut sections: Vec<Section> = here.iter().map(|found| self.finding(found)).collect();
        sections.extend(self.unjudged(file, Some(line)));
        sections.extend(self.causes_at(file, Some(line), &here));
        sections.extend(declarations);
        if sections.is_empty() {
            let around = self.findings_in(file).filter(|found| (found.line..=found.end_line).contains(&line));
            sections.extend(around.map(|found| self.finding(found)));
        }
        if sections.is_empty() {
            let others: Vec<String> = self.findings_in(file).map(|found| found.line.to_string()).collect();
            let others =
                (!others.is_empty()).then(|| format!("Lines with findings: {}.", some_of(&others, MAX_OTHER_LINES)));
            let absent = plain(format!("There is no finding at {file}:{line}."));
            sections.push([absent].into_iter().chain(others).chain(self.problems(file)).collect());
        }
        sections
    }

    pub fn file(&self, file: &str) -> Vec<Section> {
        let here: Vec<&Finding> = self.findings_in(file).collect();
        let mut sections: Vec<Section> = here.iter().map(|found| self.finding(found)).collect();
        sections.extend(self.unjudged(file, None));
        sections.extend(self.causes_at(file, None, &here));
        let total = match here.len() {
            0 => format!("There is no finding in {file}."),
            findings => format!("{file} has {}.", count(findings, "finding")),
        };
        sections.push([plain(total)].into_iter().chain(self.problems(file)).collect());
        sections
    }

    fn findings_in<'a>(&'a self, file: &'a str) -> impl Iterator<Item = &'a Finding> {
        self.0.findings.iter().filter(move |found| found.file == file)
    }

    fn problems(&self, file: &str) -> Vec<String> {
        let problems = self.0.problems.iter().filter(|problem| problem.file == file);
        problems.map(|problem| plain(format!("The file has a problem: {}", problem.message))).collect()
    }

    /// The sites that are silenced or undecided, on one line or on any.
    fn unjudged(&self, file: &str, line: Option<u32>) -> Vec<Section> {
        let is_here = |name: &str, at: u32| name == file && line.is_none_or(|line| line == at);
        let silenced = self.0.silenced.iter().filter(|site| is_here(&site.file, site.line));
        let silenced =
            silenced.map(|site| format!("{file}:{} breaks {}, and is silenced: {}", site.line, site.rule, site.reason));
        let undecided = self.0.undecided.iter().filter(|site| is_here(&site.file, site.line));
        let undecided = undecided.map(|site| format!("{file}:{} is undecided: {}.", site.line, site.message));
        let mut lines: Section = silenced.chain(undecided).map(plain).collect();
        lines.dedup();
        Some(lines).filter(|lines| !lines.is_empty()).into_iter().collect()
    }

    /// The causes with a place here, unless all of their findings are `shown` already.
    fn causes_at(&self, file: &str, line: Option<u32>, shown: &[&Finding]) -> Vec<Section> {
        let is_here = |name: &str, at: u32| name == file && line.is_none_or(|line| line == at);
        let causes = self.0.causes.iter().filter(|cause| {
            let shown = shown.iter().filter(|found| found.cause == cause.id).count();
            // A finding's own edit does not make its line the place of all that are like it.
            let has_edit = shown == 0 && cause.edits.iter().any(|edit| is_here(&edit.place.file, edit.place.line));
            shown < cause.findings && (is_here(&cause.file, cause.line) || has_edit)
        });
        causes.map(|cause| self.cause(cause)).collect()
    }

    fn cause(&self, cause: &Cause) -> Section {
        let title = format!("cause {} of {}", cause.id, count(cause.findings, &format!("{} finding", cause.rule)));
        let place = format!("{}:{}:{}", cause.file, cause.line, cause.column);
        let mut lines =
            vec![heading(&title, &place), String::new(), plain(format!("  {}", cause.title)), String::new()];
        lines.extend(steps(&cause.edits, &cause.next_step));
        lines.extend([String::new(), "  That clears:".to_owned()]);
        let findings = self.0.findings.iter().filter(|found| found.cause == cause.id);
        lines.extend(findings.map(|found| {
            let place = Style::Dim.paint(&format!("{}:{}:{}", found.file, found.line, found.column));
            format!("    {place}  {}", Style::Plain.paint(&found.excerpt))
        }));
        lines
    }

    fn finding(&self, finding: &Finding) -> Section {
        let code = finding.code.map(|code| format!(" TS{code}")).unwrap_or_default();
        let place = format!("{}:{}:{}", finding.file, finding.line, finding.column);
        let mut lines = vec![
            heading(&format!("{} {}{code}", finding.level, finding.rule), &place),
            snippet(&finding.excerpt),
            String::new(),
            plain(format!("  {}", finding.message)),
            String::new(),
        ];
        let path = (!finding.path.is_empty()).then(|| finding.path.join(" → "));
        for (label, text) in [("source", &finding.source), ("target", &finding.target), ("path", &path)] {
            lines.extend(text.iter().map(|text| plain(format!("  {label:8}{text}"))));
        }
        for (label, side) in [("takes", &finding.narrow), ("gets", &finding.wide)] {
            let Some(Parameter { name, type_text, declared, .. }) = side else { continue };
            let place = declared.as_ref().map(|at| format!("  {}:{}", at.file, at.line)).unwrap_or_default();
            lines.push(plain(format!("  {label:8}{name}: {type_text}")) + &Style::Dim.paint(&place));
            lines.extend(declared.iter().map(|at| snippet(&at.excerpt)));
        }
        lines.extend(lines.last().is_some_and(|last| !last.is_empty()).then(String::new));
        lines.extend(steps(&finding.edits, &finding.next_step));
        let size = self.0.causes.iter().find(|cause| cause.id == finding.cause).map_or(1, |cause| cause.findings);
        lines.extend((size > 1).then(|| {
            let others = count(size - 1, "other finding");
            plain(format!("  Its cause is shared with {others}: see `bivar explain {}`.", finding.cause))
        }));
        lines
    }
}

fn heading(title: &str, place: &str) -> String {
    format!("{}  {}", Style::Bold.paint(title), Style::Dim.paint(place))
}

/// What to do, with the code to change. Edits that are worded alike share their sentence.
fn steps(edits: &[Edit], next_step: &str) -> Vec<String> {
    let mut by_step: IndexMap<&str, Vec<&Edit>> = IndexMap::new();
    edits.iter().for_each(|edit| by_step.entry(&edit.step).or_default().push(edit));
    let code = |edit: &Edit| match edit.diff_lines() {
        lines if lines.is_empty() && edit.trial.is_none() => vec![snippet(&edit.place.excerpt)],
        lines => lines.iter().map(|line| format!("      {}", diff_line(line))).collect(),
    };
    if by_step.len() <= 1 {
        let only = edits.iter().filter(|edit| edits.len() == 1 || edit.trial.is_some()).flat_map(code);
        return std::iter::once(plain(format!("  Next: {next_step}"))).chain(only).collect();
    }
    let mut lines = vec![format!("  It takes {}:", count(by_step.len(), "edit"))];
    for (step, alike) in by_step {
        let is_repair = alike[0].trial.as_ref().is_some_and(|trial| trial.result == TrialResult::Repair);
        lines.push(plain(format!("    {step}{}", if is_repair { " (a repair)" } else { "" })));
        lines.extend(alike.iter().filter(|edit| alike.len() == 1 || edit.trial.is_some()).flat_map(|edit| code(edit)));
    }
    lines
}
