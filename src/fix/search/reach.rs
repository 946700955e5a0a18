//! How many uses a waiver reaches. Each of them loses the check of parameters that the flag would have given it.
//!
//! Uses are counted by name, in the waiver's file and in the files that import that file or that name.

use rustc_hash::FxHashMap;

use crate::fix::edit::Reach;
use crate::program::{FileId, NodeRef, Program, Resolution, SourceFile};
use crate::syntax::{Atom, Node, ScopeId, SymbolId};

/// A type that is named this often is shared, and is not loosened for the sake of a few of its uses.
const SHARED_FROM: usize = 5;

/// A waiver of a shared type has to clear a finding for every so many uses, and at least two findings.
const USES_PER_FINDING: usize = 10;

impl Reach {
    pub fn is_too_wide_for(self, findings: usize) -> bool {
        self.of_type >= SHARED_FROM && findings < (self.of_type / USES_PER_FINDING).max(2)
    }
}

/// For each name, the files that use it.
pub struct Uses(FxHashMap<Atom, Vec<(FileId, Reach)>>);

impl Uses {
    pub fn of(program: &Program) -> Uses {
        let mut uses: FxHashMap<Atom, Vec<(FileId, Reach)>> = FxHashMap::default();
        for file in program.own_files() {
            for (node, name) in file.nodes().filter_map(|node| Some((node, used_name(node)?))) {
                let files = uses.entry(name).or_default();
                files.extend(
                    files.last().is_none_or(|(last, _)| *last != file.id).then_some((file.id, Reach::default())),
                );
                if let Some((_, reach)) = files.last_mut() {
                    reach.uses += 1;
                    reach.of_type += usize::from(matches!(node.parent().kind(), Node::TypeReference { .. }));
                }
            }
        }
        Uses(uses)
    }

    /// Of a waiver of the declarations that are called `names`, in the file `home`.
    pub fn reach(&self, program: &Program, home: FileId, names: &[Atom]) -> Reach {
        let (mut total, is_global) = (Reach::default(), program.file(home).syntax.module.is_none());
        for &name in names {
            let sees = |file: &SourceFile| match declaration_of(file, name) {
                _ if file.id == home => true,
                Some(declared) => matches!(declared.kind(), Node::Alias(_)) && is_exported(program.file(home), name),
                None => is_global || file.resolutions.contains(&Resolution::File(home)),
            };
            for (_, reach) in self.0.get(&name).into_iter().flatten().filter(|(file, _)| sees(program.file(*file))) {
                total = Reach { uses: total.uses + reach.uses, of_type: total.of_type + reach.of_type };
            }
        }
        total
    }
}

fn used_name(node: NodeRef<'_>) -> Option<Atom> {
    match node.kind() {
        _ if matches!(node.parent().kind(), Node::Alias(_)) => None,
        Node::Identifier { name, .. } | Node::Member { name, .. } | Node::JsxAttribute { name, .. } => Some(name),
        Node::PropertyAssignment { name, .. } => name.atom(),
        _ => None,
    }
}

/// What the top of `file` declares or imports as `name`.
fn declaration_of(file: &SourceFile, name: Atom) -> Option<NodeRef<'_>> {
    let symbol = file.syntax.locals.get(&(ScopeId::FILE, name)).copied().or_else(|| export_of(file, name))?;
    file.syntax.symbol(symbol).declarations().first().map(|&id| file.node(id))
}

fn export_of(file: &SourceFile, name: Atom) -> Option<SymbolId> {
    file.syntax.symbol(file.syntax.module?).exports()?.names.get(&name).copied()
}

fn is_exported(file: &SourceFile, name: Atom) -> bool {
    export_of(file, name).is_some()
}
