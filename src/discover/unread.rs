//! What a project's own checker reads and bivar does not. Such a project is uncertain until that checker has run.
//!
//! bivar reads TypeScript, checked JavaScript, Vue components and the scripts of Svelte components. What it passes
//! over within such a file is an undecided site there. What it passes over as a whole is listed here.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unread {
    AngularTemplates,
    Astro,
    /// The languages that a tsconfig's `contentMappers` name.
    Mapped,
}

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
