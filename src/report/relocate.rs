//! Makes a report's rows relative to another folder, as if that one had been audited.

use std::path::Path;

use super::fingerprint::Ingredients;
use super::{Document, Finder};
use crate::discover::paths;

/// `folder` is a real path.
pub fn relocate(report: &mut Document, folder: &Path) {
    let Some(root) = report.checkout.root.clone().filter(|root| root != folder) else { return };
    let rename = |file: &mut String| {
        let path = paths::normalize(&root.join(&*file));
        // The names of the standard library's files are no paths.
        if path.symlink_metadata().is_ok() {
            *file = paths::relative(folder, &path);
        }
    };
    for finding in &mut report.findings {
        rename(&mut finding.file);
        rename(&mut finding.project);
        let sides = [&mut finding.narrow, &mut finding.wide].into_iter().flatten();
        sides.filter_map(|side| side.declared.as_mut()).for_each(|declared| rename(&mut declared.file));
        finding.needs.iter_mut().for_each(|need| rename(&mut need.file));
        for declaration in &mut finding.at_fault {
            rename(&mut declaration.file);
            declaration.need.iter_mut().for_each(|need| rename(&mut need.file));
        }
        for edit in &mut finding.edits {
            rename(&mut edit.place.file);
            if let Some(trial) = &mut edit.trial {
                trial.diff.iter_mut().for_each(|hunk| rename(&mut hunk.file));
                trial.breaks.iter_mut().for_each(|place| rename(&mut place.file));
            }
            edit.instead.iter_mut().for_each(|other| rename(&mut other.place.file));
        }
        if let Some(anchor) = &finding.anchor {
            let (rule, within) = (finding.rule.as_str(), finding.within.as_deref().unwrap_or_default());
            let is_from_compiler = finding.found_by == Finder::Compiler;
            finding.fingerprint = Ingredients { rule, is_from_compiler, within, anchor }.fingerprint(&finding.file);
        }
    }
    (report.files.iter_mut())
        .chain(report.undecided.iter_mut().flat_map(|site| [&mut site.file, &mut site.project]))
        .chain(report.silenced.iter_mut().map(|finding| &mut finding.file))
        .chain(report.unused_ignores.iter_mut().map(|comment| &mut comment.file))
        .chain(report.baseline.iter_mut().flat_map(|baseline| &mut baseline.lost).map(|loss| &mut loss.file))
        .chain(report.problems.iter_mut().chain(&mut report.problems_outside_builds).map(|problem| &mut problem.file))
        .for_each(rename);
}
