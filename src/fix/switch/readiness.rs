//! Without the compiler, bivar's own verdict on the edited code decides where the flag goes on.

use rustc_hash::FxHashSet;

use super::{Hold, Off, Reason, Tsconfigs, When};
use crate::discover::paths;
use crate::fix::builds::{Build, BuildGraph};
use crate::fix::{Kind, Run, findings_of};
use crate::program::FileId;
use crate::report::{Document, Readiness, Rule};
use crate::text::count;

impl Run<'_, '_> {
    /// The builds that stay off, and the doubts about those that go on all the same. A suppression is an error while
    /// the flag is off, so none is left in a file that a build will still check without it.
    pub(in crate::fix) fn judge_switch(
        &mut self,
        builds: &BuildGraph,
        tsconfigs: &Tsconfigs,
        when: When,
    ) -> (Off, Off) {
        let (mut off, mut risked) = (Off::new(), Off::new());
        let report = self.report().clone();
        for &id in tsconfigs.asked() {
            match self.obstacle(&report, builds.get(id), tsconfigs.name(id)) {
                Some(reason) if reason.hold == Hold::Unjudged && when == When::Always => risked.insert(id, reason),
                Some(reason) => off.insert(id, reason),
                None => None,
            };
        }
        let draft = &self.patch.draft;
        let edits = self.patch.kept.iter().map(|kept| draft.edit(kept.edit));
        let mut suppressed: Vec<FileId> =
            edits.filter(|edit| edit.kind == Kind::Suppress).flat_map(|edit| edit.files()).collect();
        suppressed.sort_unstable();
        suppressed.dedup();
        let compiling = |file: FileId| builds.iter().filter(move |build| build.compiled.contains(&file));
        let mut unsuppressible = FxHashSet::default();
        loop {
            let (on, known) = (tsconfigs.settle(&mut off), off.len());
            for &file in &suppressed {
                let Some((other, reason)) = compiling(file).find_map(|build| Some((build.id, off.get(&build.id)?)))
                else {
                    unsuppressible.extend(compiling(file).next().is_none().then_some(file));
                    continue;
                };
                let reason = reason.through(&self.shown_name(&draft.program().file(file).name), tsconfigs.name(other));
                unsuppressible.insert(file);
                off.extend(
                    compiling(file).filter(|build| on.contains(&build.id)).map(|build| (build.id, reason.clone())),
                );
            }
            if off.len() == known {
                break;
            }
        }
        let why = "a suppression compiles only with the flag on, and the flag stays off";
        self.drop_suppressions(&|file| unsuppressible.contains(&file), why);
        (off, risked)
    }

    fn obstacle(&self, report: &Document, build: &Build, name: &str) -> Option<Reason> {
        let Some(project) = report.projects.iter().find(|project| project.name == build.name) else {
            return Some(Reason::new(Hold::Unjudged, format!("{name} was not judged")));
        };
        match project.readiness.unwrap_or(Readiness::Uncertain) {
            Readiness::Ready | Readiness::Strict => None,
            Readiness::Uncertain => {
                Some(Reason::new(Hold::Unjudged, project.doubts.first().cloned().unwrap_or_default()))
            }
            Readiness::Blocked => {
                let program = self.patch.draft.program();
                let files: FxHashSet<&str> = build.compiled.iter().map(|&file| program.slot(file).name()).collect();
                let findings = findings_of(report, Rule::FunctionBivariance)
                    .map(|one| &*one.file)
                    .filter(|file| files.contains(file));
                let errors: Vec<&str> = findings.chain(project.errors.iter().map(|error| &*error.file)).collect();
                let text = match errors.first().map(|file| self.shown_name(file)) {
                    Some(file) if errors.len() == 1 => format!("it would bring an error in {file}"),
                    Some(file) => format!("it would bring {}, the first in {file}", count(errors.len(), "error")),
                    None => format!("it would bring errors in {}", project.waits_for.join(", ")),
                };
                Some(Reason::new(Hold::Errors, text))
            }
        }
    }

    /// A name in the program, as one from the audited folder.
    fn shown_name(&self, name: &str) -> String {
        paths::relative(self.root, &paths::join(&self.patch.draft.program().repository().root, name))
    }
}
