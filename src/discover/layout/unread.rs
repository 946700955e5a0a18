//! Tells projects about the files that their checker reads and bivar does not.

use super::Layout;
use crate::discover::Unread;
use crate::discover::disk::Folder;
use crate::discover::walk::Walk;

/// The unread kinds of file, by extension.
const EXTENSIONS: [(&str, Unread); 1] = [("astro", Unread::Astro)];

/// Tells the projects of the nearest folder with a tsconfig about the unread files below it.
pub fn assign(layout: &mut Layout, walk: &Walk) {
    let mut found: Vec<(Folder, Unread, String)> = Vec::new();
    for (folder, path, extension) in &walk.others {
        let kind = EXTENSIONS.iter().find(|(known, _)| known == extension);
        let Some((&(_, kind), leader)) = kind.zip(layout.leader_above(*folder)) else { continue };
        let home = layout.plan(leader).options.folder;
        if !found.iter().any(|known| (known.0, known.1) == (home, kind)) {
            found.push((home, kind, layout.disk.name(path)));
        }
    }
    for (project, plan) in layout.repository.projects.iter_mut().zip(&layout.plans) {
        let here = found.iter().filter(|(home, ..)| *home == plan.options.folder && plan.parent.is_none());
        project.unread.extend(here.map(|(_, kind, example)| (*kind, example.clone())));
    }
}
