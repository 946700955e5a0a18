//! Finds the files whose imports lead elsewhere under one project's options than where they were loaded.
//!
//! A file is loaded once, and linked under the project that governs it. Projects that resolve imports alike form a
//! *class*. Each class walks its imports, and links a file again only where its options can make a difference.

use std::hash::Hash;
use std::sync::Mutex;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Origin;
use super::linker::{Linker, Links, Loaded};
use super::resolve::Target;
use crate::discover::{DiskFile, ProjectId, lock};
use crate::syntax::{Atom, Reference};

/// For each project, the first project that is like it in some way.
#[derive(Default)]
pub struct Classes {
    /// Every import and reference leads to the same file.
    whole: Vec<ProjectId>,
    /// The same but for `paths`, `baseUrl` and the type roots.
    rules: Vec<ProjectId>,
    aliases: Vec<ProjectId>,
    type_roots: Vec<ProjectId>,
}

impl Classes {
    pub fn new(linker: &Linker<'_>) -> Classes {
        let plans = &linker.layout.plans;
        let rules = firsts(plans.iter().map(|plan| plan.options.resolution_rules()));
        let aliases = firsts(plans.iter().map(|plan| plan.options.aliases()));
        let type_roots = firsts((0..plans.len() as u32).map(|id| linker.resolver.type_roots_of(ProjectId(id))));
        Classes { whole: firsts(rules.iter().zip(&aliases).zip(&type_roots)), rules, aliases, type_roots }
    }

    pub fn of(&self, project: ProjectId) -> ProjectId {
        self.whole[project.0 as usize]
    }

    pub fn are_all_one(&self) -> bool {
        self.whole.iter().all(|class| class.0 == 0)
    }
}

fn firsts<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<ProjectId> {
    let mut firsts = FxHashMap::default();
    keys.zip((0..).map(ProjectId)).map(|(key, id)| *firsts.entry(key).or_insert(id)).collect()
}

/// One class's walk, which pauses where it needs files that are not loaded yet.
#[derive(Default)]
pub struct Walk {
    pub pending: Vec<DiskFile>,
    met: FxHashSet<DiskFile>,
    /// The files that lead elsewhere than where they were loaded.
    pub detours: Vec<(DiskFile, Links)>,
}

pub struct Finder<'f> {
    pub linker: &'f Linker<'f>,
    pub classes: &'f Classes,
    pub files: FxHashMap<DiskFile, &'f Loaded>,
    /// Every file that was asked for, loaded or not.
    pub tried: &'f FxHashSet<DiskFile>,
    /// By `Classes::rules`, for files that no alias or type root bears on.
    pub shared: Mutex<FxHashMap<(ProjectId, DiskFile), Option<Links>>>,
}

impl Finder<'_> {
    /// Goes on with each walk, and leaves in `pending` the files that must be loaded first.
    pub fn advance(&self, walks: &mut FxHashMap<ProjectId, Walk>) {
        walks.par_iter_mut().for_each(|(&class, walk)| {
            let (mut aliased, mut unloaded) = (FxHashMap::default(), FxHashSet::default());
            while let Some(file) = walk.pending.pop() {
                if !self.tried.contains(&file) {
                    unloaded.insert(file);
                    continue;
                }
                let Some(loaded) = self.files.get(&file).filter(|_| walk.met.insert(file)) else { continue };
                let links = self.relink(class, loaded, &mut aliased);
                // A build that reads an own file as declarations keeps some of the links that it was loaded with.
                if links.is_none() || loaded.origin == Origin::Own {
                    walk.pending.extend(loaded.links.files());
                }
                walk.pending.extend(links.iter().flat_map(Links::files));
                walk.detours.extend(links.map(|links| (file, links)));
            }
            walk.pending.extend(unloaded);
        });
    }

    /// `aliased` remembers whether a project has an alias for a specifier.
    fn relink(
        &self,
        class: ProjectId,
        loaded: &Loaded,
        aliased: &mut FxHashMap<(ProjectId, Atom), bool>,
    ) -> Option<Links> {
        let (classes, governor) = (self.classes, loaded.governor);
        if classes.of(governor) == class || loaded.origin == Origin::StandardLibrary {
            return None;
        }
        let differs = |list: &[ProjectId]| list[class.0 as usize] != list[governor.0 as usize];
        let mut has_alias = |project: ProjectId| {
            let specifiers = loaded.content.requests().iter().map(|request| request.specifier);
            specifiers.chain(loaded.links.jsx_runtime.map(|(name, _)| name)).any(|name| {
                let key = (classes.aliases[project.0 as usize], name);
                *aliased.entry(key).or_insert_with(|| self.linker.resolver.may_be_alias(project, name.as_str()))
            })
        };
        let has_types = loaded.content.references().iter().any(|reference| matches!(reference, Reference::Types(_)));
        if differs(&classes.type_roots) && has_types
            || differs(&classes.aliases) && (has_alias(class) || has_alias(governor))
        {
            return self.link(class, loaded);
        }
        let key = differs(&classes.rules).then(|| (classes.rules[class.0 as usize], loaded.file))?;
        if let Some(known) = lock(&self.shared).get(&key) {
            return known.clone();
        }
        let links = self.link(class, loaded);
        lock(&self.shared).insert(key, links.clone());
        links
    }

    /// `None` if the links are those that the file was loaded with.
    fn link(&self, class: ProjectId, loaded: &Loaded) -> Option<Links> {
        let mut links = self.linker.link(class, loaded.file, &loaded.text, &loaded.content);
        // A build that cannot resolve an own file's import fails today, so the owner's answer is the one that matters.
        if loaded.origin == Origin::Own {
            let owners = loaded.links.targets.iter().zip(loaded.content.requests());
            for (target, (&owners, request)) in links.targets.iter_mut().zip(owners) {
                if *target == Target::Missing && !request.specifier.as_str().ends_with(".json") {
                    *target = owners;
                }
            }
        }
        (links != loaded.links).then_some(links)
    }
}

/// The links of a sibling's built declarations. Their imports of dependencies follow the importer's options, while
/// those of the repository's files were settled when they were built.
pub fn as_built(loaded: &Links, detour: &Links, is_own: impl Fn(DiskFile) -> bool) -> Links {
    let choose = |(&old, &new): (&Target, &Target)| {
        if old.file().is_some_and(&is_own) || new.file().is_some_and(&is_own) { old } else { new }
    };
    Links {
        targets: loaded.targets.iter().zip(&detour.targets).map(choose).collect(),
        references: detour.references.clone(),
        jsx_runtime: loaded.jsx_runtime,
    }
}
