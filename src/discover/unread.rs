//! What a project's own checker reads and bivar does not. Such a project is uncertain until that checker has run.
//!
//! bivar reads TypeScript, checked JavaScript, Vue components and the scripts of Svelte components. What it passes
//! over within such a file is an undecided site there. What it passes over as a whole is listed here.

use super::json;
use super::tsconfig::Config;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unread {
    AngularTemplates,
    Astro,
    /// The languages that a tsconfig's `contentMappers` name.
    Mapped,
    /// Other files than `.vue` that `vueCompilerOptions` makes components.
    VueExtensions,
}

impl Unread {
    /// The kinds of file that a tsconfig itself adds to its build.
    pub(super) fn named_by(config: &Config) -> impl Iterator<Item = Unread> {
        let vue = config.section("vueCompilerOptions");
        let listed = |option: &str| Vec::from_iter(vue.get(option).into_iter().flat_map(json::strings));
        let has_others = listed("extensions").iter().any(|&extension| extension != ".vue")
            || !listed("vitePressExtensions").is_empty()
            || !listed("petiteVueExtensions").is_empty();
        config
            .has_content_mappers()
            .then_some(Unread::Mapped)
            .into_iter()
            .chain(has_others.then_some(Unread::VueExtensions))
    }

    pub fn noun(self) -> &'static str {
        match self {
            Unread::AngularTemplates => "Angular templates",
            Unread::Astro => ".astro files",
            Unread::VueExtensions => "the files that `vueCompilerOptions` adds by their extension",
            Unread::Mapped => "the files of content mappers",
        }
    }

    /// A component has a template, and the host bindings of a directive are checked like one.
    pub fn has_angular_template(text: &str) -> bool {
        let has = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
        has("@angular/core") && (has("template:") || has("templateUrl") || has("@Component") || has("@Directive"))
    }
}
