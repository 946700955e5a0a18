//! The `vueCompilerOptions` that change an answer. A comment such as `<!-- @strictTemplates true -->` sets one for
//! its own file.

use serde_json::{Map, Value};

use crate::discover::paths;
use crate::languages::translation::quoted;

/// Options under which Vue's checker sees code that the translation does not have.
const UNMODELLED: [&str; 6] =
    ["plugins", "jsxSlots", "vapor", "optionsWrapper", "inferComponentDollarEl", "inferComponentDollarRefs"];

/// Options that give a variable of the template a type which the translation does not work out.
const INFERRED_VARIABLES: [(&str, &str); 4] = [
    ("$attrs", "inferTemplateDollarAttrs"),
    ("$el", "inferTemplateDollarEl"),
    ("$refs", "inferTemplateDollarRefs"),
    ("$slots", "inferTemplateDollarSlots"),
];

pub struct Options<'o> {
    project: &'o Map<String, Value>,
    own: Map<String, Value>,
    /// The specifier of Vue, with its quotes.
    pub library: String,
}

impl<'o> Options<'o> {
    pub fn new(project: &'o Map<String, Value>, comments: &[&str]) -> Self {
        let setting = |comment: &&str| {
            let (name, value) = comment.trim().strip_prefix('@')?.split_once(char::is_whitespace)?;
            Some((name.to_owned(), serde_json::from_str(value).ok()?))
        };
        let mut options =
            Options { project, own: comments.iter().filter_map(setting).collect(), library: String::new() };
        options.library = quoted(options.get("lib").and_then(Value::as_str).unwrap_or("vue"));
        options
    }

    pub fn skips_template(&self) -> bool {
        self.is_set("skipTemplateCodegen")
    }

    /// Whether what a component emits must fit the target of its `v-model`.
    pub fn checks_model_updates(&self) -> bool {
        self.is_set(if self.get("strictVModel").is_some() { "strictVModel" } else { "strictTemplates" })
    }

    /// Whether a component also takes the props of its root element.
    pub fn passes_attributes_on(&self) -> bool {
        self.is_set("fallthroughAttributes")
    }

    pub fn is_beyond_model(&self) -> bool {
        UNMODELLED.iter().any(|name| self.is_set(name))
    }

    pub fn infers_variable(&self, name: &str) -> bool {
        INFERRED_VARIABLES.iter().any(|&(variable, option)| variable == name && self.is_set(option))
    }

    /// Whether an attribute of a component keeps its hyphens.
    pub fn keeps_spelling(&self, attribute: &str) -> bool {
        let mut patterns = strings(self.get("htmlAttributes")).unwrap_or_else(|| vec!["aria-*"]).into_iter();
        patterns.any(|pattern| paths::wildcard_matches(pattern, attribute))
    }

    /// Whether an attribute is no prop at all.
    pub fn is_data(&self, attribute: &str) -> bool {
        strings(self.get("dataAttributes")).iter().flatten().any(|pattern| paths::wildcard_matches(pattern, attribute))
    }

    /// Whether `callee` is the macro or composable that Vue calls `name`.
    pub fn is_macro(&self, callee: &str, name: &str) -> bool {
        let aliases = ["macros", "composables"].iter().find_map(|table| strings(self.get(table)?.get(name)));
        aliases.map_or(callee == name, |aliases| aliases.contains(&callee))
    }

    fn get(&self, name: &str) -> Option<&Value> {
        self.own.get(name).or_else(|| self.project.get(name))
    }

    fn is_set(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == true || value.as_array().is_some_and(|list| !list.is_empty()))
    }
}

fn strings(value: Option<&Value>) -> Option<Vec<&str>> {
    Some(value?.as_array()?.iter().filter_map(Value::as_str).collect())
}
