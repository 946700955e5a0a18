//! Which declarations an edit may give another type, going by their names alone.
//!
//! A *unit* is a declaration at the top of a file, or a member of a class or interface there. A unit may change if the
//! edit lies in it, or if it mentions a unit that may change, other than in code whose types go nowhere.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::fix::edit::Region;
use crate::fix::exposure;
use crate::program::{FileId, NodeRef, Program, Resolution, SourceFile};
use crate::syntax::{AliasTarget, Atom, Modifiers, Node, NodeId};

#[derive(Default)]
pub struct Dependents {
    /// By file, in order of place.
    units: FxHashMap<FileId, Vec<Unit>>,
    /// For a name in a file, the indices of the file's units that mention it.
    mentions: FxHashMap<(FileId, Atom), Vec<usize>>,
    /// For a file, the files that import it, each with a name that it takes and the name that it gives that. A
    /// default or namespace import takes any name.
    importers: FxHashMap<FileId, Vec<(FileId, Option<Atom>, Atom)>>,
    /// For a file, the files that pass all of its names on, or that see them as globals.
    heirs: FxHashMap<FileId, Vec<FileId>>,
}

struct Unit {
    region: Region,
    /// What the unit declares, with the class of a member.
    names: Vec<Atom>,
}

impl Dependents {
    pub fn of(program: &Program) -> Dependents {
        let mut dependents = Dependents::default();
        for file in program.own_files() {
            dependents.add_units(file);
            dependents.add_imports(file);
            if !file.syntax.globals.is_empty() || !file.syntax.augmentations.is_empty() {
                dependents.heirs.entry(file.id).or_default().extend(program.own_files().map(|other| other.id));
            }
        }
        dependents
    }

    fn add_units(&mut self, file: &SourceFile) {
        let mut units: Vec<Unit> = Vec::new();
        for node in file.nodes().filter(|node| node.id != NodeId::ROOT) {
            let parent = node.parent();
            let is_member = parent.class().is_some() && parent.parent().id == NodeId::ROOT;
            if parent.id == NodeId::ROOT || is_member {
                let class = parent.name().atom().filter(|_| is_member);
                units.push(Unit { region: Region::of(node), names: class.into_iter().collect() });
            }
            let Some(index) = units.len().checked_sub(1) else { continue };
            match node.kind() {
                Node::Identifier { name, .. } | Node::Member { name, .. } if !exposure::is_sealed(node) => {
                    self.mentions.entry((file.id, name)).or_default().push(index);
                }
                Node::Identifier { .. } | Node::Member { .. } => {}
                // A variable of a pattern, or a parameter that is a property too.
                Node::Binding { name, .. } if is_declared_outside(node) => units[index].names.push(name),
                _ if Region::of(node) == units[index].region => units[index].names.extend(node.name().atom()),
                _ => {}
            }
        }
        self.units.insert(file.id, units);
    }

    fn add_imports(&mut self, file: &SourceFile) {
        let target =
            |request| if let Resolution::File(target) = file.resolution(request) { Some(target) } else { None };
        for symbol in &file.syntax.symbols {
            let stars = symbol.exports().into_iter().flat_map(|exports| &exports.stars);
            stars.filter_map(|&request| target(request)).for_each(|it| self.heirs.entry(it).or_default().push(file.id));
            let (request, taken) = match symbol.declarations().first().map(|&id| file.node(id).kind()) {
                Some(Node::Alias(AliasTarget::Export { request, name })) => (request, Some(name)),
                Some(Node::Alias(AliasTarget::Namespace(request) | AliasTarget::Require(request))) => (request, None),
                _ => continue,
            };
            let import = (file.id, taken.filter(|&name| name != Atom::DEFAULT), symbol.name);
            target(request).into_iter().for_each(|it| self.importers.entry(it).or_default().push(import));
        }
    }

    /// The names of the units that an edit of `regions` may change.
    pub fn names_changed_by(&self, regions: impl Iterator<Item = Region>) -> FxHashSet<Atom> {
        let names_of = |file: FileId, unit: &Unit| unit.names.iter().map(|&name| (file, name)).collect::<Vec<_>>();
        let mut pending: Vec<(FileId, Atom)> = Vec::new();
        for region in regions {
            let units = self.units.get(&region.file).into_iter().flatten();
            pending.extend(units.filter(|unit| unit.region.touches(region)).flat_map(|it| names_of(region.file, it)));
        }
        let mut changed = FxHashSet::default();
        while let Some((file, name)) = pending.pop() {
            if !changed.insert((file, name)) {
                continue;
            }
            let users = self.mentions.get(&(file, name)).into_iter().flatten();
            pending.extend(users.flat_map(|&index| names_of(file, &self.units[&file][index])));
            pending.extend(self.heirs.get(&file).into_iter().flatten().map(|&heir| (heir, name)));
            let imports = self.importers.get(&file).into_iter().flatten();
            pending.extend(imports.filter(|it| it.1.is_none_or(|taken| taken == name)).map(|it| (it.0, it.2)));
        }
        changed.into_iter().map(|(_, name)| name).collect()
    }
}

fn is_declared_outside(binding: NodeRef<'_>) -> bool {
    binding.enclosing_function().is_none() || binding.parent().has(Modifiers::PARAMETER_PROPERTY)
}
