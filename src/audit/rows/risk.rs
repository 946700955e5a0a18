//! Adds to a finding's row its risk, the places that need the narrow type, and the declarations at fault.

use super::Context;
use crate::analysis::risk::{self, Assessment, Suspect, Trials};
use crate::analysis::{FileOutcome, Span, Trace, owner_of};
use crate::audit::ignores::waivers_of;
use crate::discover::ProjectId;
use crate::program::NodeRef;
use crate::report::risk::{AtFault, Need, first_needs, shared_cause};
use crate::report::{Fault, Finding, NeedKind, Risk, Rule};
use crate::syntax::{Modifiers, Node};
use crate::text::{clip, digest};

const TYPE_CHARS: usize = 120;

impl Context<'_> {
    /// Runs the trials that these files' findings need. One that is waived needs none.
    pub fn try_widenings<'o>(&self, project: ProjectId, outcomes: impl Iterator<Item = &'o FileOutcome>) {
        let open =
            outcomes.flat_map(|outcome| &outcome.findings).filter(|found| waivers_of(self.program, found).is_empty());
        let suspects = open.flat_map(|found| &found.trace.suspects);
        self.trials[project.0 as usize].run(self.program.project(project).environment, suspects);
    }

    pub(super) fn assess(&self, row: &mut Finding, trace: Option<&Trace>, trials: &Trials) {
        if row.rule == Rule::NonCovariantSupertype {
            return;
        }
        let (mut risks, mut needs) = (Vec::new(), Vec::new());
        for suspect in trace.iter().flat_map(|trace| &trace.suspects) {
            let Assessment { risk, needs: own } = trials.assess(suspect);
            let (risk, own): (Risk, Vec<Need>) = (risk_word(risk), own.iter().map(|need| self.need(need)).collect());
            if row.rule == Rule::MethodBivariance {
                row.at_fault.push(self.at_fault(suspect, risk, own.first()));
            }
            risks.push(risk);
            needs.extend(own);
        }
        row.risk = Some(risks.into_iter().min().unwrap_or(Risk::Unknown));
        row.needs = first_needs(needs.iter());
        row.at_fault.sort_by_key(AtFault::rank);
        let mut seen = rustc_hash::FxHashSet::default();
        row.at_fault
            .retain(|declaration| seen.insert((declaration.file.clone(), declaration.line, declaration.column)));

        // No edit at the site would do for these, so the findings go by what they follow from.
        let is_inherited =
            |declaration: &AtFault| matches!(declaration.fault, Fault::This | Fault::Erasure | Fault::Container);
        if let Some(worst) = row.at_fault.first()
            && (row.narrow.is_none() || row.at_fault.iter().any(is_inherited))
        {
            (row.cause, row.next_step) = (shared_cause(&row.at_fault), worst.advice());
        }
    }

    fn need(&self, need: &risk::Need) -> Need {
        let (lines, Span { file, start, end }) = (self.lines.of(need.span.file), need.span);
        let ((line, column), (end_line, end_column)) = (lines.position(start), lines.position(end));
        let (file, kind) = (self.program.file(file).name.clone(), need_word(need.kind));
        Need { file, line, column, end_line, end_column, kind, message: need.message.clone() }
    }

    fn at_fault(&self, suspect: &Suspect, risk: Risk, need: Option<&Need>) -> AtFault {
        let (node, fault) = (suspect.declaration.find(self.program), fault_word(suspect.fault));
        let place = self.declared(Span { file: node.file.id, start: node.place().start, end: node.place().end });
        let is_parameter = matches!(node.kind(), Node::Parameter { .. }) && fault != Fault::Container;
        let is_default = matches!(node.parent().kind(), Node::TypeParameter { .. });
        let name = owner_of(match node {
            _ if is_parameter => node.parent(),
            _ if is_default => node.parent().parent(),
            _ => node,
        });
        let subject = match node.name().atom() {
            _ if fault == Fault::Erasure => "unknown",
            Some(name) => name.as_str(),
            None => "{…}",
        };
        AtFault {
            id: identify(node, &name),
            fault,
            name,
            subject: subject.to_owned(),
            file: place.file,
            line: place.line,
            column: place.column,
            package: place.package,
            owners: place.owners,
            takes: clip(&suspect.takes, TYPE_CHARS).into_owned(),
            gets: clip(&suspect.gets, TYPE_CHARS).into_owned(),
            base: suspect.base.clone(),
            risk,
            need: need.cloned(),
        }
    }
}

/// Baselines keep these ids, so the recipe must not change. An id outlasts added lines, a new layout, a renamed
/// parameter and a move to another folder. It changes with the written type, since that may be narrower still.
fn identify(node: NodeRef<'_>, owner: &str) -> String {
    let file = node.file.name.rsplit('/').next().unwrap_or_default();
    let written = |node: NodeRef<'_>| -> String {
        node.annotation().map_or("", NodeRef::text).chars().filter(|c| c.is_alphanumeric()).collect()
    };
    let holder = node.parent();
    let position = holder.function().and_then(|function| node.position_in(function.parameters));
    // A method of a class has a name to itself. Anything else is told from its namesakes by their order.
    let earlier = match holder.parent().class() {
        Some(_) if position.is_some() => usize::from(holder.has(Modifiers::STATIC)),
        _ => {
            let is_alike = |other: &NodeRef<'_>| {
                std::mem::discriminant(&other.kind()) == std::mem::discriminant(&node.kind())
                    && (node.annotation().is_some() || other.text() == node.text())
                    && written(*other) == written(node)
                    && owner_of(other.parent()) == owner_of(holder)
            };
            node.file.nodes().take_while(|other| other.id < node.id).filter(is_alike).count()
        }
    };
    let position = position.map(|position| position.to_string()).unwrap_or_default();
    digest([file, owner, &position, &written(node), &earlier.to_string()])
}

fn risk_word(risk: risk::Risk) -> Risk {
    match risk {
        risk::Risk::Hazard => Risk::Hazard,
        risk::Risk::Unknown => Risk::Unknown,
        risk::Risk::Harmless => Risk::Harmless,
    }
}

fn need_word(kind: risk::NeedKind) -> NeedKind {
    match kind {
        risk::NeedKind::Member => NeedKind::Member,
        risk::NeedKind::Nullish => NeedKind::Nullish,
        risk::NeedKind::Other => NeedKind::Other,
    }
}

fn fault_word(fault: risk::Fault) -> Fault {
    match fault {
        risk::Fault::Union => Fault::Union,
        risk::Fault::Subtype => Fault::Subtype,
        risk::Fault::Container => Fault::Container,
        risk::Fault::TypeParameter => Fault::TypeParameter,
        risk::Fault::This => Fault::This,
        risk::Fault::Erasure => Fault::Erasure,
        risk::Fault::Library => Fault::Library,
    }
}
