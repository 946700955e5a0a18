//! A sample of the code that uses a name, which is where an edit to its declaration most often does harm.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sample;
use crate::fix::draft::Draft;
use crate::fix::edit::Region;
use crate::program::{FileId, NodeRef, Resolution, SourceFile};
use crate::syntax::{Atom, Node};

const SAMPLE: usize = 12;

/// No more of an expression is watched, since checking it would cost more than finding its harm later.
const MAX_BYTES: u32 = 2_000;

#[derive(Default)]
pub struct Mentions(Option<FxHashMap<Atom, Vec<Region>>>);

impl Mentions {
    /// The regions are those on disk. The draft must show the same edits at each call.
    pub fn of(&mut self, draft: &Draft<'_>, name: Atom, home: FileId) -> Vec<Region> {
        let index = self.0.get_or_insert_with(|| {
            let files: Vec<&SourceFile> = draft.program().own_files().collect();
            let uses: Vec<_> = files.par_iter().flat_map_iter(|file| file.nodes().flat_map(uses_at)).collect();
            let mut index: FxHashMap<Atom, Vec<Region>> = FxHashMap::default();
            uses.into_iter().for_each(|(name, region)| index.entry(name).or_default().push(region));
            index
        });
        // In a file that does not import `home`, the name is likely to be that of something else.
        let imports =
            |region: &&Region| draft.program().file(region.file).resolutions.contains(&Resolution::File(home));
        let all = index.get(&name).into_iter().flatten();
        let near: Vec<Region> = all.clone().filter(|region| region.file == home).copied().collect();
        let far: Vec<Region> = all.filter(imports).copied().collect();
        let mut found = sample(&near, SAMPLE / 2);
        found.extend(sample(&far, SAMPLE - found.len()));
        found.into_iter().map(|region| draft.region_on_disk(region)).collect()
    }
}

/// The names that `node` calls, calls a method of or gives a value to, with the code that does so.
fn uses_at(node: NodeRef<'_>) -> impl Iterator<Item = (Atom, Region)> {
    let last_name = |id| match node.to(id).kind() {
        Node::Identifier { name, .. } | Node::Member { name, .. } => Some(name),
        _ => None,
    };
    let name = match node.kind() {
        Node::Call { callee, .. } | Node::New { callee, .. } | Node::JsxElement { tag: Some(callee), .. } => {
            last_name(callee)
        }
        Node::Assign { target, .. } => last_name(target),
        Node::PropertyAssignment { name, .. } => name.atom(),
        Node::JsxAttribute { name, .. } => Some(name),
        _ => None,
    };
    let receiver = match node.kind() {
        Node::Call { callee, .. } if let Node::Member { object, .. } = node.to(callee).kind() => last_name(object),
        _ => None,
    };
    let whole = Region::of(node);
    let head = Region { end: whole.end.min(whole.start.saturating_add(MAX_BYTES)), ..whole };
    name.into_iter().chain(receiver).map(move |name| (name, head))
}
