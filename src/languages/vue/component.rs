//! The parts of one component, and what its scripts declare.

use oxc_span::Span;
use rustc_hash::FxHashMap;

use super::options::Options;
use super::parser::File;
use crate::languages::script::{BindingKind, Call, Script};

pub struct Component<'c> {
    pub source: &'c str,
    /// From the file's name. The template may use the component by it.
    pub name: &'c str,
    pub file: &'c File<'c>,
    pub script: &'c Script,
    pub setup: &'c Script,
    pub options: &'c Options<'c>,
    /// What the template sees of the scripts' top level: nothing, unless there is a `<script setup>`.
    pub bindings: FxHashMap<&'c str, BindingKind>,
}

impl<'c> Component<'c> {
    pub fn new(
        source: &'c str,
        name: &'c str,
        file: &'c File<'c>,
        script: &'c Script,
        setup: &'c Script,
        options: &'c Options<'c>,
    ) -> Self {
        let bindings = script.bindings.iter().chain(&setup.bindings).filter(|_| file.setup.is_some());
        let bindings = bindings.map(|binding| (&*binding.name, binding.kind)).collect();
        Component { source, name, file, script, setup, options, bindings }
    }

    pub fn binds(&self, name: &str) -> bool {
        self.bindings.contains_key(name)
    }

    pub fn declares_slots(&self) -> bool {
        self.calls("defineSlots").next().is_some()
    }

    /// Whether the options have `components` or `directives`, which are then in a variable of that name.
    pub fn registers(&self, option: &str) -> bool {
        self.option(option).is_some() || self.external_script().is_some()
    }

    pub fn option(&self, name: &str) -> Option<Span> {
        let options = &self.script.default_export.as_ref()?.options;
        options.iter().find(|(option, _)| option == name).map(|&(_, value)| value)
    }

    pub fn external_script(&self) -> Option<(Span, &'c str)> {
        self.file.script.as_ref()?.tag.value("src")
    }

    pub fn calls(&self, name: &'static str) -> impl Iterator<Item = &'c Call> {
        self.setup.calls.iter().filter(move |call| self.options.is_macro(&call.callee, name))
    }
}
