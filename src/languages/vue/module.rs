//! Joins a component's scripts and template into one module, and gives the component the type that importers see.
//!
//! The macros of `<script setup>` stay ordinary calls of Vue's own declarations. Each is repeated once below the
//! script, where its result or its arguments become the component's props, events, slots and exposed values.

use oxc_allocator::Allocator;
use oxc_span::Span;

use super::component::Component;
use super::expressions::Reader;
use super::parser::Content;
use super::tags;
use super::template::{Position, Summary, Writer};
use crate::languages::script::{self, BindingKind, Call, Script};
use crate::languages::translation::{Translation, quoted};
use crate::syntax::{Dialect, SyntaxError};

const MACROS: [&str; 7] =
    ["defineProps", "withDefaults", "defineEmits", "defineModel", "defineSlots", "defineExpose", "defineOptions"];

/// The globals that a template can read.
const GLOBALS: &str = "Array BigInt Boolean Date Error Infinity Intl JSON Map Math NaN Number Object RegExp Set String \
    Symbol console decodeURI decodeURIComponent encodeURI encodeURIComponent isFinite isNaN parseFloat parseInt require";

impl<'c> Component<'c> {
    pub fn write(
        &'c self,
        out: &mut Translation<'c>,
        arena: &'c Allocator,
        dialect: Dialect,
    ) -> Result<(), SyntaxError> {
        let (template, summary) = self.template(Reader { source: self.source, arena, dialect });
        out.repeat(self.script.header).scaffold("\n").repeat(self.setup.header).scaffold("\n");
        let has_options = self.write_script(out);
        let generic = self.file.setup.as_ref().and_then(|block| block.tag.value("generic"));
        let mut edits = self.typed_template_refs(&summary);
        self.import_macros(out);
        if let Some((parameters, _)) = generic {
            edits.extend(self.setup.hoist(out));
            out.scaffold("async function __setup<").copy(parameters).scaffold("\n>() {\n");
        }
        if let Some((span, _)) = self.file.setup.as_ref().and_then(|block| block.tag.value("src")) {
            out.leave_unread(span);
        }
        self.setup.copy_with(out, edits);
        out.anchor_at(self.file.anchor());
        self.write_props(out, &summary);
        self.write_emits(out);
        self.write_slots(out, &summary);
        self.write_context(out, has_options);
        self.write_scope(out, template, &summary);
        match generic {
            Some(generic) => self.write_generic_type(out, generic.0, &script::parameter_names(arena, generic)?),
            None => self.write_type(out, has_options),
        }
        out.scaffold("export default __self;\n");
        Ok(())
    }

    fn template(&'c self, reader: Reader<'c>) -> (Translation<'c>, Summary) {
        let out = Translation::new(self.source, self.file.anchor());
        let mut writer = Writer { component: self, reader, out, summary: Summary::default(), loops: 0 };
        if self.options.is_beyond_model() {
            writer.out.leave_unread(self.file.anchor());
        }
        match self.file.template.as_ref().map(|template| (&template.tag, &template.content)) {
            _ if self.options.skips_template() => return (writer.out, writer.summary),
            None => {}
            Some((tag, Content::Foreign)) => writer.out.leave_unread(tag.span),
            Some((_, Content::Broken(error))) => writer.out.errors.push(error.clone()),
            Some((_, Content::Markup(children))) => {
                let inherits = self.calls("defineOptions").filter_map(|call| call.argument).all(|options| {
                    !options
                        .source_text(self.source)
                        .split_whitespace()
                        .collect::<String>()
                        .contains("inheritAttrs:false")
                });
                let inherits =
                    inherits && self.option("inheritAttrs").is_none_or(|it| it.source_text(self.source) != "false");
                writer.children(children, Position { is_root: inherits, ..Position::default() });
            }
        }
        self.file.styles.iter().for_each(|&style| writer.style(style));
        (writer.out, writer.summary)
    }

    fn has_unread_template(&self) -> bool {
        let is_read = |content: &Content<'_>| matches!(content, Content::Markup(_));
        !self.options.skips_template()
            && self.file.template.as_ref().is_some_and(|template| !is_read(&template.content))
    }

    /// Writes the plain `<script>`, and says whether it defines a component, which is then in `__options`.
    fn write_script(&self, out: &mut Translation<'c>) -> bool {
        let Script { content, default_export, .. } = self.script;
        if let Some((span, path)) = self.external_script() {
            let path = quoted(path);
            out.anchor_at(span).scaffold(format_args!("import __options from {path};\nexport * from {path};\n"));
            for option in ["components", "directives"] {
                let registered = format!("NonNullable<__bivar.At<typeof __options, \"{option}\", {{}}>>");
                out.scaffold(format_args!("declare const __{option}: __bivar.Named<{registered}>;\n"));
            }
            return true;
        }
        let Some(export) = default_export else {
            self.script.copy_with(out, Vec::new());
            return false;
        };
        let library = &self.options.library;
        out.embedding.scripts.push(content.start..content.end);
        out.copy(Span::new(content.start, export.statement.start));
        out.anchor_at(export.statement).scaffold(";const __options = ");
        if export.is_object {
            out.stand_for(export.statement, "__define(").copy(export.value).scaffold(")");
            out.scaffold(format_args!(";declare const __define: typeof import({library}).defineComponent"));
        } else {
            out.copy(export.value);
        }
        out.scaffold(";").copy(Span::new(export.statement.end, content.end)).scaffold("\n;");
        for option in ["components", "directives"] {
            if let Some(value) = self.option(option) {
                out.scaffold(format_args!("const __{option} = ")).repeat(value).scaffold(";\n");
            }
        }
        true
    }

    fn import_macros(&self, out: &mut Translation<'c>) {
        for name in MACROS.into_iter().filter(|name| !self.binds(name)) {
            if self.setup.calls.iter().any(|call| call.callee == name) {
                out.scaffold(format_args!("import {{ {name} }} from {};\n", self.options.library));
            }
        }
    }

    /// `useTemplateRef("name")` has the type of the element with that `ref`.
    fn typed_template_refs(&self, summary: &Summary) -> Vec<(Span, String)> {
        let edit = |call: &Call| {
            let name = call.text.as_ref().filter(|_| call.type_argument.is_none())?;
            let refs = summary.refs.iter().enumerate().filter(|(_, candidate)| *candidate == name);
            let mut types: Vec<String> = refs.map(|(index, _)| format!("typeof __ref{index}")).collect();
            types.extend(self.has_unread_template().then(|| "__bivar.Unmodelled".to_owned()));
            (!types.is_empty()).then(|| (Span::empty(call.callee_end), format!("<{}>", types.join(" | "))))
        };
        self.calls("useTemplateRef").filter_map(edit).collect()
    }

    /// Declares `__props`, as the component sees them, and `__Props`, as its parent does.
    fn write_props(&self, out: &mut Translation<'c>, summary: &Summary) {
        let call = self.calls("defineProps").next();
        out.scaffold("const __props = ");
        match call {
            Some(call) => out.repeat(call.outer.unwrap_or(call.span)),
            None => out.scaffold("{}"),
        };
        out.scaffold(";\n");
        let mut models = String::new();
        for (index, call) in self.calls("defineModel").enumerate() {
            out.scaffold(format_args!("const __model{index} = ")).repeat(call.span).scaffold(";\n");
            models += &format!("{}?: typeof __model{index}.value; ", quoted(&model_name(call)));
        }
        out.scaffold(format_args!("type __Models = {{ {models}}};\ntype __Props = ("));
        match call.map(|call| call.type_argument) {
            Some(Some(written)) => out.repeat(written),
            // Whether a prop is required changes no finding.
            Some(None) => out.scaffold("Partial<typeof __props>"),
            None => out.scaffold("{}"),
        };
        out.scaffold(if models.is_empty() { ")" } else { ") & __Models" });
        for index in 0..summary.roots {
            out.scaffold(format_args!(
                " & Partial<Omit<typeof __root{index}, keyof typeof __props | keyof __Listeners>>"
            ));
        }
        out.scaffold(";\n");
    }

    /// Declares `__emit`, the listeners by event in `__Emits`, and the same as props in `__Listeners`.
    fn write_emits(&self, out: &mut Translation<'c>) {
        let call = self.calls("defineEmits").next();
        if let Some(call) = call {
            out.scaffold("const __emit = ").repeat(call.span).scaffold(";\n");
        }
        match call.map(|call| (call.type_argument, call.argument)) {
            Some((Some(written), _)) => out.scaffold("type __Emits = __bivar.Emits<").repeat(written).scaffold(">"),
            Some((None, Some(argument))) => {
                out.scaffold("const __events = __bivar.constant(").repeat(argument);
                out.scaffold(");\ntype __Emits = __bivar.Emits<typeof __events>")
            }
            _ => out.scaffold("type __Emits = {}"),
        };
        for (index, call) in self.calls("defineModel").enumerate() {
            let event = quoted(&format!("update:{}", model_name(call)));
            out.anchor_at(call.span)
                .scaffold(format_args!(" & {{ {event}: (value: typeof __model{index}.value) => any }}"));
        }
        out.anchor_at(self.file.anchor()).scaffold(";\ntype __Listeners = __bivar.ListenerProps<__Emits>;\n");
    }

    /// Declares `__Slots` and `__Exposed`.
    fn write_slots(&self, out: &mut Translation<'c>, summary: &Summary) {
        out.scaffold("type __Slots = ");
        match self.calls("defineSlots").next().map(|call| call.type_argument) {
            Some(Some(written)) => out.repeat(written),
            Some(None) => out.scaffold("Record<string, any>"),
            None if self.has_unread_template() => out.scaffold("__bivar.Unmodelled"),
            None => out.scaffold("{}"),
        };
        for (index, name) in summary.slots.iter().enumerate() {
            let key = name.as_deref().map_or_else(|| "[name: string]".to_owned(), |name| quoted(name) + "?");
            out.scaffold(format_args!(" & {{ {key}: (props: typeof __slot{index}) => any }}"));
        }
        let call = self.calls("defineExpose").next();
        match call.map(|call| (call.type_argument, call.argument)) {
            Some((Some(written), _)) => out.scaffold(";\ntype __Exposed = ").repeat(written),
            Some((None, Some(argument))) => {
                out.scaffold(";\ntype __Exposed = typeof __exposed;\nconst __exposed = ").repeat(argument)
            }
            _ => out.scaffold(";\ntype __Exposed = {}"),
        };
        out.scaffold(";\n");
    }

    /// Declares `__Context`: the instance, as its own template sees it.
    fn write_context(&self, out: &mut Translation<'c>, has_options: bool) {
        let library = &self.options.library;
        let plain = format!("import({library}).ComponentPublicInstance");
        let instance = if has_options { format!("__bivar.InstanceOf<typeof __options, {plain}>") } else { plain };
        let own = if self.file.setup.is_some() { "typeof __props & __Models & " } else { "" };
        out.scaffold(format_args!("type __Context = {own}{instance};\n"));
    }

    /// Writes the template in a block that declares the names it reads. A ref among the bindings is unwrapped.
    fn write_scope(&self, out: &mut Translation<'c>, template: Translation<'c>, summary: &Summary) {
        let (mut refs, mut declarations) = (String::new(), String::new());
        for name in &summary.names {
            let ty = match self.bindings.get(&**name) {
                Some(BindingKind::Fixed) => continue,
                Some(_) => {
                    refs += &format!("{name}: typeof {name}; ");
                    format!("typeof __unwrapped.{name}")
                }
                None if GLOBALS.split_ascii_whitespace().any(|global| global == name) => continue,
                // Such as the end of `${block}__unwrapped`, which must not hide a variable of the translation.
                None if name.strip_prefix("__").is_some_and(|rest| rest.starts_with(char::is_lowercase)) => continue,
                None if self.options.infers_variable(name) => "__bivar.Unmodelled".to_owned(),
                None if name == "$emit" && self.calls("defineEmits").next().is_some() => "typeof __emit".to_owned(),
                None if name == "$props" && self.file.setup.is_some() => "typeof __props & __Models".to_owned(),
                None if name == "$style" => "Record<string, string>".to_owned(),
                None => format!("__bivar.At<__Context, \"{name}\", __bivar.Unmodelled>"),
            };
            declarations += &format!("let {name}!: {ty};\n");
        }
        let library = &self.options.library;
        out.scaffold(format_args!("let __unwrapped!: import({library}).ShallowUnwrapRef<{{ {refs}}}>;\n"));
        out.scaffold("{\n").scaffold(declarations).append(template);
        out.scaffold("}\n");
    }

    fn write_type(&self, out: &mut Translation<'c>, has_options: bool) {
        let vue = format!("import({})", self.options.library);
        out.scaffold("declare const __self: ");
        if has_options && self.file.setup.is_none() {
            out.scaffold("typeof __options;\n");
            return;
        }
        // Every release of Vue 3 has these twelve type parameters.
        let mixin = format!("{vue}.ComponentOptionsMixin");
        out.scaffold(format_args!(
            "__bivar.Defined<{vue}.DefineComponent<__Props, __Exposed, {{}}, {{}}, {{}}, {mixin}, {mixin}, __Emits, string, {common}, \
             Readonly<__Props> & __Listeners, {{}}>, __Props, __Listeners & {common}>",
            common = self.common_props()
        ));
        if self.declares_slots() || self.has_unread_template() || self.source.contains("<slot") {
            out.scaffold(" & (new (...args: any[]) => { $slots: __Slots })");
        }
        if has_options
            && self.script.default_export.as_ref().is_none_or(|export| export.options.iter().any(adds_members))
        {
            out.scaffold(" & (new (...args: any[]) => __bivar.InstanceOf<typeof __options, {}>)");
        }
        out.scaffold(";\n");
    }

    /// Ends `__setup`. The component is a generic function, in the shape that Vue's tools and libraries expect.
    fn write_generic_type(&self, out: &mut Translation<'c>, parameters: Span, names: &str) {
        let vue = format!("import({})", self.options.library);
        let emit = if self.calls("defineEmits").next().is_some() { "typeof __emit" } else { "{}" };
        out.scaffold(format_args!(
            "let __made!: {{ props: __Props & __Listeners & {}; attrs: any; slots: __Slots; emit: {emit}; \
             expose: (exposed: {vue}.ShallowUnwrapRef<__Exposed>) => void }};\nreturn __made;\n}}\n",
            self.common_props()
        ));
        // The function has the component's name, under which its type parameters get their rows of variance.
        let name = if script::is_variable_name(self.name) { self.name } else { "Component" };
        let made = format!("Awaited<ReturnType<typeof __setup<{names}>>>");
        out.scaffold("declare namespace __generic { ").stand_for(parameters, format_args!("function {name}"));
        out.scaffold("<").repeat(parameters).scaffold(format_args!(
            "\n>(props: {made}[\"props\"], context?: Pick<{made}, \"attrs\" | \"emit\" | \"slots\">, \
             expose?: {made}[\"expose\"]): {vue}.VNode & {{ __ctx?: {made} }}; }}\n\
             declare const __self: typeof __generic.{name};\n"
        ));
    }

    /// The props that every component takes.
    fn common_props(&self) -> String {
        let names = ["VNodeProps", "AllowedComponentProps", "ComponentCustomProps"];
        names.map(|name| format!("import({}).{name}", self.options.library)).join(" & ")
    }
}

fn model_name(call: &Call) -> String {
    call.text.as_deref().map_or_else(|| "modelValue".to_owned(), tags::camel_case)
}

/// Whether an option beside `<script setup>` gives the instance more than that does.
fn adds_members((name, _): &(String, Span)) -> bool {
    !matches!(&**name, "name" | "inheritAttrs" | "components" | "directives")
}
