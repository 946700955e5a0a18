//! Runs oxc over a text, within limits that keep it from overflowing the stack.

use std::cell::RefCell;
use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::SemanticBuilder;
use oxc_span::SourceType;

use super::{
    Atom, ClassKind, Dialect, ModuleDetection, Node, NodeId, ScopeId, Symbol, SymbolFlags, SymbolId, Syntax,
    SyntaxError, SyntaxErrorKind, lower, nesting,
};

/// The stack that a thread needs to parse any text. Only the pages that it touches take memory.
pub const STACK_BYTES: usize = 256 << 20;

/// An arena that one huge file has grown past this is given back.
const KEPT_ARENA_BYTES: usize = 1 << 20;

thread_local! {
    static ARENA: RefCell<Allocator> = RefCell::default();
}

/// oxc does not export the type of its diagnostics, so no function can take one.
macro_rules! syntax_error {
    ($diagnostic:expr) => {{
        let labels = &$diagnostic.labels;
        let label = labels.iter().find(|label| label.primary()).or(labels.first());
        let start = label.map_or(0, |label| label.offset());
        SyntaxError { kind: SyntaxErrorKind::Grammar, start, message: $diagnostic.message.to_string() }
    }};
}

/// Lowers `text`. Never fails: what cannot be parsed is in `Syntax::errors`.
pub fn parse(text: &str, dialect: Dialect, detection: ModuleDetection) -> Syntax {
    if let Err(error) = nesting::check(text, dialect) {
        return lower::abandoned(vec![error]);
    }
    with_arena(|arena| {
        let parser = parser(arena, text, dialect, detection);
        if dialect == Dialect::Json {
            return match parser.parse_expression() {
                Ok(value) => lower::json(text, &value),
                Err(diagnostics) => lower::abandoned(diagnostics.iter().map(|found| syntax_error!(found)).collect()),
            };
        }
        let parsed = parser.parse();
        if parsed.panicked {
            return lower::abandoned(parsed.diagnostics.iter().map(|found| syntax_error!(found)).collect());
        }
        let detection = if parsed.module_record.has_module_syntax { ModuleDetection::Always } else { detection };
        let mut syntax = match dialect {
            Dialect::Js => lower::javascript::program(&parsed.program, arena, detection),
            _ => lower::program(&parsed.program, dialect, detection),
        };
        // What oxc reports under a TypeScript code, the compiler finds only while checking: the tree is whole.
        let errors = parsed.diagnostics.errors().filter(|found| !found.code.is_some());
        syntax.errors.extend(errors.map(|found| syntax_error!(found)));
        syntax
    })
}

/// Lowers one piece of an outlined declaration file. Places and errors are those in the whole text.
pub fn parse_piece(text: &str, range: Range<usize>) -> Syntax {
    let offset = range.start as u32;
    let mut syntax = parse(&text[range], Dialect::Declaration, ModuleDetection::ByContent);
    syntax.places.offset = offset;
    syntax.errors.iter_mut().for_each(|error| error.start += offset);
    syntax
}

/// Every error that shows without types, such as a name declared twice or a misplaced modifier.
pub fn early_errors(text: &str, dialect: Dialect) -> Vec<SyntaxError> {
    // Lowering is what notices a tree too deep for oxc's own walk.
    let errors = parse(text, dialect, ModuleDetection::ByContent).errors;
    if dialect == Dialect::Json || !errors.is_empty() {
        return errors;
    }
    scope_errors(text, dialect)
}

/// For a text that has been lowered with no error.
fn scope_errors(text: &str, dialect: Dialect) -> Vec<SyntaxError> {
    with_arena(|arena| {
        let parsed = Parser::new(arena, text, source_type(dialect, ModuleDetection::ByContent)).parse();
        let checked = SemanticBuilder::new().with_check_syntax_error(true).build(&parsed.program);
        parsed.diagnostics.errors().chain(checked.diagnostics.errors()).map(|found| syntax_error!(found)).collect()
    })
}

/// The names that `text` declares twice. The parser alone does not notice, and the checker would go by the first.
pub fn redeclarations(text: &str, dialect: Dialect, syntax: &Syntax) -> Vec<SyntaxError> {
    let cannot_merge = |id: &&NodeId| match syntax.nodes[id.index()] {
        Node::Function(_) | Node::Namespace { .. } => false,
        Node::Class(class) => syntax.classes[class as usize].kind != ClassKind::Interface,
        _ => true,
    };
    // Scope analysis costs as much as parsing, so it runs only where lowering has met a name more than once.
    let is_suspect = |symbol: &Symbol| {
        let (types, values): (Vec<&NodeId>, Vec<&NodeId>) =
            symbol.declarations().iter().partition(|&&id| matches!(syntax.nodes[id.index()], Node::TypeAlias { .. }));
        types.len() > 1 || values.len() > 1 && values.iter().any(cannot_merge)
    };
    let mut repeated = syntax.symbols.iter().filter(|symbol| symbol.declarations().len() > 1);
    // An exported declaration is bound apart from the local ones.
    let mut exports =
        syntax.module.and_then(|module| syntax.symbol(module).exports()).into_iter().flat_map(|it| &it.names);
    let is_also_local = |(&name, id): (&Atom, &SymbolId)| {
        !syntax.symbol(*id).flags.contains(SymbolFlags::ALIAS)
            && syntax.locals.get(&(ScopeId::FILE, name)).is_some_and(|local| local != id)
    };
    let is_typescript = matches!(dialect, Dialect::Ts | Dialect::Tsx);
    if !is_typescript || !syntax.errors.is_empty() || !(repeated.any(is_suspect) || exports.any(is_also_local)) {
        return Vec::new();
    }
    let mut errors = scope_errors(text, dialect);
    errors.retain(|error| error.message.contains("has already been declared"));
    errors
}

fn with_arena<T>(run: impl FnOnce(&Allocator) -> T) -> T {
    let mut arena = ARENA.take();
    let result = run(&arena);
    if arena.capacity() <= KEPT_ARENA_BYTES {
        arena.reset();
        ARENA.set(arena);
    }
    result
}

fn parser<'a>(arena: &'a Allocator, text: &'a str, dialect: Dialect, detection: ModuleDetection) -> Parser<'a> {
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    Parser::new(arena, text, source_type(dialect, detection)).with_options(options)
}

fn source_type(dialect: Dialect, detection: ModuleDetection) -> SourceType {
    let language = match dialect {
        Dialect::Ts | Dialect::Json => SourceType::ts(),
        Dialect::Tsx => SourceType::tsx(),
        Dialect::Declaration => SourceType::d_ts(),
        Dialect::Js => SourceType::jsx(),
    };
    match detection {
        ModuleDetection::ByContent => language.with_unambiguous(true),
        ModuleDetection::Always => language.with_module(true),
    }
}
