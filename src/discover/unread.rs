//! What a project's own checker reads and bivar does not. Such a project is uncertain until that checker has run.
//!
//! bivar reads TypeScript, checked JavaScript, Vue components and the scripts of Svelte components. What it passes
//! over within such a file is an undecided site there. What it passes over as a whole is listed here.

use super::disk::Folder;
use super::layout::Layout;
use super::walk::Walk;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unread {
    AngularTemplates,
    Astro,
    /// The languages that a tsconfig's `contentMappers` name.
    Mapped,
}

/// The unread kinds of file, by extension.
const EXTENSIONS: [(&str, Unread); 1] = [("astro", Unread::Astro)];

impl Unread {
    pub fn noun(self) -> &'static str {
        match self {
            Unread::AngularTemplates => "Angular templates",
            Unread::Astro => ".astro files",
            Unread::Mapped => "the files of content mappers",
        }
    }

    /// A component has a template, and the host bindings of a directive are checked like one.
    pub fn has_angular_template(text: &str) -> bool {
        let has = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
        has("@angular/core") && (has("template:") || has("templateUrl") || has("@Component") || has("@Directive"))
    }
}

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
