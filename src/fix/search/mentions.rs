//! A sample of the code that uses a name, which is where an edit to its declaration most often does harm.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::spread;
use crate::fix::draft::Draft;
use crate::fix::edit::Region;
use crate::program::{NodeRef, SourceFile};
use crate::syntax::{Atom, Node};

const SAMPLE: usize = 12;

/// A longer expression is not watched, since checking it would cost more than finding its harm later.
const MAX_BYTES: u32 = 2_000;

#[derive(Default)]
pub struct Mentions(Option<FxHashMap<Atom, Vec<Region>>>);

impl Mentions {
    /// The regions are those on disk. The draft must show the same edits at each call.
    pub fn of(&mut self, draft: &Draft<'_>, name: Atom) -> Vec<Region> {
        let index = self.0.get_or_insert_with(|| {
            let files: Vec<&SourceFile> = draft.program().own_files().collect();
            let uses: Vec<_> = files.par_iter().flat_map_iter(|file| file.nodes().filter_map(use_at)).collect();
            let mut index: FxHashMap<Atom, Vec<Region>> = FxHashMap::default();
            uses.into_iter().for_each(|(name, region)| index.entry(name).or_default().push(region));
            index
        });
        let sample = index.get(&name).map(|all| spread(all, SAMPLE)).unwrap_or_default();
        sample.into_iter().map(|region| draft.region_on_disk(region)).collect()
    }
}

/// The name that `node` calls or gives a value to, with the code that does so.
fn use_at(node: NodeRef<'_>) -> Option<(Atom, Region)> {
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
    }?;
    Some((name, Region::of(node))).filter(|(_, region)| region.end - region.start <= MAX_BYTES)
}
