//! Translates a Vue single-file component: its scripts as they are, then its template, then the component's type.

mod attributes;
mod component;
mod elements;
mod expressions;
mod module;
mod options;
mod parser;
mod tags;
mod template;

use oxc_allocator::Allocator;
use serde_json::{Map, Value};

use self::component::Component;
use self::options::Options;
use super::JavaScript;
use super::script::{self, Script};
use super::translation::Translation;
use crate::syntax::{Dialect, Syntax, SyntaxError};

/// `settings` are the project's `vueCompilerOptions`.
pub fn translate(
    stem: &str,
    source: &str,
    settings: &Map<String, Value>,
    js: JavaScript,
) -> Result<Syntax, SyntaxError> {
    let (file, arena) = (parser::parse(source)?, Allocator::default());
    let options = Options::new(settings, &file.comments);
    let dialect = script::typescript_dialect(file.script.iter().chain(&file.setup));
    let mut out = Translation::new(source, file.anchor());
    if dialect.is_none() && js == JavaScript::Ignored {
        // The compiler does not read such a file, and types what is imported from it as `any`.
        out.scaffold("declare const __self: any;\nexport = __self;\nexport default __self;");
        return Ok(Syntax { unchecked: true, ..out.lower(Dialect::Ts) });
    }
    let grammar = dialect.unwrap_or(Dialect::Tsx);
    let read = |block: &Option<super::markup::Block<'_>>| match block {
        Some(block) => Script::read(&arena, source, block.content, grammar),
        None => Ok(Script::default()),
    };
    let (script, setup) = (read(&file.script)?, read(&file.setup)?);
    let name = tags::pascal_case(stem);
    let component = Component::new(source, &name, &file, &script, &setup, &options);
    component.write(&mut out, &arena, grammar)?;
    Ok(match dialect {
        Some(dialect) => out.lower(dialect),
        None => script::lower_javascript(out, source, file.anchor(), js),
    })
}
