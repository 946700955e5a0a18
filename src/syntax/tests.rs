use super::lower::MAX_TREE_DEPTH;
use super::nesting::MAX_NESTING;
use super::*;

fn lower(text: &str, dialect: Dialect) -> Syntax {
    let syntax = parse(text, dialect, ModuleDetection::ByContent);
    assert!(syntax.errors.is_empty(), "{:?}", syntax.errors);
    assert!(!syntax.nodes.contains(&Node::Unsupported));
    assert_preorder(&syntax);
    syntax
}

fn assert_preorder(syntax: &Syntax) {
    let mut path = vec![NodeId::ROOT.index()];
    for index in 2..syntax.nodes.len() {
        let place = syntax.places.get(NodeId(std::num::NonZeroU32::new(index as u32).unwrap()));
        while *path.last().expect("a parent that is still open") != place.parent.index() {
            path.pop();
        }
        path.push(index);
    }
}

fn on_worker<T: Send>(run: impl FnOnce() -> T + Send) -> T {
    let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| builder.spawn_scoped(scope, run).unwrap().join().unwrap())
}

fn exports(syntax: &Syntax, owner: SymbolId) -> Vec<&'static str> {
    syntax
        .symbol(owner)
        .exports()
        .into_iter()
        .flat_map(|exports| exports.names.keys())
        .map(|name| name.as_str())
        .collect()
}

fn export(syntax: &Syntax, owner: SymbolId, name: &str) -> SymbolId {
    syntax.symbol(owner).exports().unwrap().names[&Atom::new(name)]
}

fn global(syntax: &Syntax, name: &str) -> SymbolId {
    syntax.globals[&Atom::new(name)]
}

/// For each use of `name`, the offset of the local declaration that it finds.
fn resolutions(text: &str, name: &str) -> Vec<Option<u32>> {
    let (syntax, wanted) = (lower(text, Dialect::Ts), Atom::new(name));
    let find = |scope| {
        let symbol = std::iter::successors(Some(scope), |scope: &ScopeId| syntax.scopes[scope.0 as usize].parent)
            .find_map(|scope| syntax.locals.get(&(scope, wanted)))?;
        Some(syntax.places.get(syntax.symbol(*symbol).declarations()[0]).name_start)
    };
    let uses = syntax.nodes.iter().filter_map(|node| match *node {
        Node::Identifier { name, scope, .. } if name == wanted => Some(find(scope)),
        _ => None,
    });
    uses.collect()
}

/// The ways to the identifier `here`, latest event first.
fn ways(text: &str) -> String {
    fn describe(syntax: &Syntax, text: &str, flow: FlowId) -> String {
        let source = |node: NodeId| {
            let place = syntax.places.get(node);
            &text[place.start as usize..place.end as usize]
        };
        let all = |edges| syntax.edges(edges).iter().map(|&edge| describe(syntax, text, edge)).collect::<Vec<_>>();
        let (event, previous) = match syntax.flow(flow) {
            Flow::Unreachable => return "unreachable".into(),
            Flow::Start { closure: None } => return "start".into(),
            Flow::Join { edges, .. } => return format!("({})", all(edges).join(" | ")),
            Flow::Start { closure: Some((_, outer)) } => ("closure".into(), outer),
            Flow::Assignment { target, previous } => (format!("{}=", source(target)), previous),
            Flow::Condition { test, outcome, previous } => (format!("{outcome:?}:{}", source(test)), previous),
            Flow::Cases { start, end, previous, .. } => (format!("{start}..{end}"), previous),
            Flow::Call { call: node, previous } | Flow::ArrayMutation { mutation: node, previous, .. } => {
                (source(node).into(), previous)
            }
            Flow::Loop { entry, back, .. } => (format!("loop*{}", syntax.edges(back).len()), entry),
            Flow::AfterFinally { edges, .. } => return format!("finally {}", all(edges).join(" | ")),
        };
        format!("{event} {}", describe(syntax, text, previous))
    }
    let syntax = lower(text, Dialect::Ts);
    let flow = syntax.nodes.iter().find_map(|node| match *node {
        Node::Identifier { name, flow, .. } if name.as_str() == "here" => Some(flow),
        _ => None,
    });
    describe(&syntax, text, flow.unwrap())
}

#[test]
fn declarations_of_one_name_merge() {
    let syntax = lower("interface A {} class A {} namespace A { export type T = 1; const hidden = 1 }", Dialect::Ts);
    let symbol = global(&syntax, "A");
    assert_eq!(syntax.symbol(symbol).flags, SymbolFlags::INTERFACE | SymbolFlags::CLASS | SymbolFlags::VALUE_MODULE);
    assert_eq!(syntax.symbol(symbol).declarations().len(), 3);
    assert_eq!(exports(&syntax, symbol), ["T"]);
    assert_eq!(syntax.module, None);
}

#[test]
fn dotted_namespaces_of_types_hold_no_value() {
    let syntax = lower("namespace a.b { export interface C {} }", Dialect::Ts);
    let inner = export(&syntax, global(&syntax, "a"), "b");
    assert_eq!(syntax.symbol(global(&syntax, "a")).flags, SymbolFlags::TYPE_MODULE);
    assert_eq!(exports(&syntax, inner), ["C"]);
}

#[test]
fn modules_list_their_exports() {
    let text = "import 'bare'; import i from 'm'; export const { a, b: [c] } = i; const d = 1; export { d as e };
        export default function f() {} export * from 'm'; export * as g from 'm'; export enum E { X }";
    let syntax = lower(text, Dialect::Ts);
    let module = syntax.module.unwrap();
    assert_eq!(exports(&syntax, module), ["a", "c", "e", "default", "g", "E"]);
    assert_eq!(export(&syntax, module, "default"), syntax.locals[&(ScopeId::FILE, Atom::new("f"))]);
    assert_eq!(exports(&syntax, export(&syntax, module, "E")), ["X"]);
    assert_eq!(syntax.requests.iter().map(|request| request.is_bare).collect::<Vec<_>>(), [true, false]);
    assert!(syntax.globals.is_empty());
}

#[test]
fn ambient_modules_export_everything_unless_they_list_it() {
    let open = lower("import x from 'm'; interface A {} export const b: 1;", Dialect::Declaration);
    assert_eq!(exports(&open, open.module.unwrap()), ["A", "b"]);
    assert_eq!(open.flows.len(), 1);
    let listed = lower("interface A {} export const b: 1; export {};", Dialect::Declaration);
    assert_eq!(exports(&listed, listed.module.unwrap()), ["b"]);
    let script = lower("declare module 'm' { const a: 1; export = a; global { var g: 1 } }", Dialect::Declaration);
    assert_eq!(exports(&script, global(&script, "\"m\"")), ["export="]);
    assert_eq!(script.symbol(global(&script, "g")).home(), Home::Global);
    let module = lower("export {}; declare module 'm' { interface A {} }", Dialect::Ts);
    assert_eq!(exports(&module, module.augmentations[0].1), ["A"]);
}

#[test]
fn names_find_the_nearest_declaration() {
    assert_eq!(resolutions("function f() { x; { var x; } { let x; x; } } x;", "x"), [Some(24), Some(35), None]);
    assert_eq!(resolutions("function f(x) { var x; x; }", "x"), [Some(11)]);
    assert_eq!(resolutions("function f(a: T) { type T = 1; }", "T"), [None]);
    assert_eq!(resolutions("type A<T> = T extends [infer T] ? T : T", "T"), [Some(7), Some(29), Some(7)]);
}

#[test]
fn assigned_properties_belong_to_functions_alone() {
    let syntax = lower("f.a = 1; function f() {} const g = () => {}; g['b'] = 1; const o = {}; o.c = 1;", Dialect::Ts);
    assert_eq!(["f", "g", "o"].map(|name| exports(&syntax, global(&syntax, name)).join("")), ["a", "b", ""]);
}

#[test]
fn flow_follows_the_branches() {
    for (text, expected) in [
        ("if (a && !b) here", "Falsy:b Truthy:a start"),
        ("if (a || b) here", "(Truthy:a start | Truthy:b Falsy:a start)"),
        ("a && b; c ? d : e; here", "start"),
        ("a ??= b; here", "(Present:a start | Truthy:a ??= b a= Absent:a start | Falsy:a ??= b a= Absent:a start)"),
        ("if (a?.b.c) here", "Truthy:a?.b.c Present:a start"),
        ("while (true) {} here", "unreachable"),
        ("outer: while (a) { for (;;) { if (b) continue outer; } } here", "Falsy:a loop*1 start"),
        ("for (const [k] of a) here", "k= loop*1 start"),
        ("switch (a) { case 1: case 2: b = 1; case 3: here }", "(b= 0..2 start | 2..3 start)"),
        ("switch (a) { case 1: throw 1 } here", "0..0 start"),
        ("try { a = 1 } catch { here }", "(start | a= start)"),
        ("try { a = 1 } finally {} here", "finally a= start"),
        ("(() => { a = 1 })(); here", "a= start"),
        ("a = 1; b = () => here", "closure a= start"),
        ("a = 1; function f() { here }", "start"),
        ("a.b(); c()(); d = e.push(1); here", "d= e.push(1) a.b() start"),
        ("[a, { b = 1, ...c }] = d; here", "c= b= a= start"),
    ] {
        assert_eq!(ways(text), expected, "{text}");
    }
}

#[test]
fn parentheses_end_an_optional_chain() {
    let chains = |text| {
        let nodes = lower(text, Dialect::Ts).nodes.into_iter();
        nodes
            .filter_map(|node| if let Node::Member { chain, .. } = node { Some(chain) } else { None })
            .collect::<Vec<_>>()
    };
    assert_eq!(chains("a.b?.c!.d"), [Chain::Link, Chain::Root, Chain::Outside]);
    assert_eq!(chains("(a?.b).c"), [Chain::Outside, Chain::Root]);
}

#[test]
fn comments_are_read() {
    let text = "/// <reference types='node' />\n// @ts-nocheck\n/** @jsx h */\nlet a;\n/// <reference lib='dom' />
        // @ts-expect-error\n/* bivar-ignore rule: why */\n// not @ts-ignore";
    let syntax = lower(text, Dialect::Ts);
    assert_eq!(syntax.references, [Reference::Types("node".into())]);
    assert_eq!((syntax.unchecked, syntax.jsx_factory.as_deref()), (true, Some("h")));
    let kinds: Vec<_> = syntax.directives.into_iter().map(|directive| directive.kind).collect();
    assert_eq!(kinds, [DirectiveKind::TsIgnore, DirectiveKind::BivarIgnore("bivar-ignore rule: why".into())]);
}

#[test]
fn json_is_an_export_assignment() {
    let syntax = lower("{ \"a\": [1, -2, null] }", Dialect::Json);
    assert_eq!(exports(&syntax, syntax.module.unwrap()), ["export="]);
}

#[test]
fn errors_cost_no_more_than_they_must() {
    let broken = parse("let a = ;", Dialect::Ts, ModuleDetection::ByContent);
    assert_eq!((broken.abandoned, broken.errors[0].start), (true, 8));
    let recovered = parse("const a; class B {}", Dialect::Ts, ModuleDetection::ByContent);
    assert_eq!((recovered.abandoned, recovered.errors.len(), recovered.classes.len()), (false, 1, 1));
    assert_eq!(early_errors("let a; let a;", Dialect::Ts).len(), 1);
    assert!(early_errors("function f(a: 1): void; function f() {}", Dialect::Ts).is_empty());
}

/// Code that nests once for each repeat of its second and fourth parts.
const NESTED: &[(&str, &str, &str, &str)] = &[
    ("", "(", "a", ")"),
    ("", "[", "a", "]"),
    ("", "{", "a", "}"),
    ("a = ", "{ a: ", "1", "}"),
    ("", "`${", "a", "}`"),
    ("", "f(function () { return ", "a", "})"),
    ("type T = ", "A<", "1", ">"),
    ("type T = ", "A<1, ", "1", ">"),
    ("type T = ", "keyof ", "A", ""),
    ("type T = ", "() => ", "A", ""),
    ("type T = ", "() => a is ", "A", ""),
    ("type T = ", "A extends B ? C :\n", "D", ""),
    ("", "!", "a", ""),
    ("", "- ", "a", ""),
    ("", "void ", "a", ""),
    ("", "new\n", "A", ""),
    ("", "a => ", "a", ""),
    ("", "a = ", "a", ""),
    ("", "a ** ", "a", ""),
    ("", "a ? b : ", "c", ""),
    ("", "a ? ", "b", " : c"),
    ("", "a: ", ";", ""),
    ("", "if (a) b; else ", "c", ""),
    ("", "if (a) {}\nelse ", "c", ""),
    ("", "if (a) b\nelse ", "c", ""),
    ("", "while (a)\n", "b", ""),
    ("", "do ", "a;", "while (b);"),
    ("a = ", "class extends ", "A", " {}"),
    ("namespace ", "a.", "b {}", ""),
    ("a = ", "<a>it's, ", "", "</a>"),
    ("a = ", "<T>", "a", ""),
];

fn nested(times: usize) -> impl Iterator<Item = (&'static str, Syntax)> {
    NESTED.iter().map(move |&(start, open, middle, close)| {
        let dialect = if close == "</a>" { Dialect::Tsx } else { Dialect::Ts };
        let text = [start, &open.repeat(times), middle, &close.repeat(times)].concat();
        (open, parse(&text, dialect, ModuleDetection::ByContent))
    })
}

#[test]
fn deep_nesting_is_refused() {
    on_worker(|| {
        for (open, syntax) in nested(200_000) {
            assert!(syntax.abandoned && syntax.errors[0].message.contains("levels deep"), "{open}");
        }
    });
}

#[test]
fn nesting_within_the_limit_is_lowered() {
    on_worker(|| {
        for (open, syntax) in nested(MAX_NESTING as usize / 4) {
            assert!(syntax.errors.is_empty(), "{open}: {:?}", syntax.errors);
        }
        let depth = MAX_NESTING as usize - 1;
        lower(&["(".repeat(depth), "a".into(), ")".repeat(depth)].concat(), Dialect::Ts);
    });
}

#[test]
fn long_chains_do_not_overflow() {
    on_worker(|| {
        for link in [" + a", " && !a", ".b()", "?.[0]", " as A", "`a`"] {
            assert!(early_errors(&format!("a{}", link.repeat(14_000)), Dialect::Ts).is_empty(), "{link}");
            let errors = early_errors(&format!("a{}", link.repeat(MAX_TREE_DEPTH as usize * 2)), Dialect::Ts);
            assert!(errors[0].message.contains("chains more than"), "{link}");
        }
        lower(&format!("a{}", " + a".repeat(20_000)), Dialect::Ts);
    });
}

#[test]
fn long_flat_code_is_not_mistaken_for_nesting() {
    for (start, line, end) in [
        ("", "a = '((' + \"[[\" + `{{${b}` + /[/(]\\(/ // ((\n/* {{ */", ""),
        ("", "if (a < b) c = !d\n", ""),
        ("", "if (a) /\\(/.test(b); else { c = d ? e : f }", ""),
        ("", "x = a / (b / c);", ""),
        ("x = [", "a ? -1 : () => 1 << 2,", "]"),
        ("switch (a) {", "case 1: ", "}"),
        ("interface A {", "readonly a?: B<C>\nb: () => void\n'c'?: typeof d\n", "}"),
        ("interface A {", "f: <T>(a: T) => T; g: { <T>(a: T): T }; h: <T extends B<C>>(a: T) => void\n", "}"),
        ("", "f(<T,>(a: T) => a);", ""),
        ("x = <ul>", "<li a='<'>don't (ever {a < b && <B<C> />}</li><></>", "</ul>"),
    ] {
        let text = [start, &line.repeat(MAX_NESTING as usize + 1), end].concat();
        assert!(nesting::check(&text, Dialect::Tsx).is_ok(), "{line}");
    }
}

#[test]
fn code_that_doubles_the_parsers_work_at_each_level_is_refused() {
    for (unit, dialect) in [("a<(a=", Dialect::Ts), ("async <(a=", Dialect::Ts), ("(a= as <[", Dialect::Tsx)] {
        let errors = parse(&unit.repeat(40), dialect, ModuleDetection::ByContent).errors;
        assert_eq!(errors[0].kind, SyntaxErrorKind::Limit, "{unit}");
    }
    let in_a_row = "f(a < (b = 1));".repeat(40);
    assert!(parse(&in_a_row, Dialect::Ts, ModuleDetection::ByContent).errors.is_empty());
}

#[test]
fn a_line_separator_ends_a_comment_for_the_guard() {
    let text = format!("// a\u{2028}{}", "(".repeat(2 * nesting::MAX_NESTING as usize));
    assert!(nesting::check(&text, Dialect::Ts).is_err());
}

/// Each input is repeated, so that whatever it leaves open nests.
#[test]
fn fuzz_the_nesting_guard() {
    let seeds =
        ["f(<a b={`${[c]}`}>it's</a>, /[/]/, d < e);", "if (a) b; else ", "x => !!y ? z : ", "A<{ b: (", "<i>{"];
    let run = || {
        crate::fuzz::run(30, &seeds, |text| {
            let text = text.repeat(2 * nesting::MAX_NESTING as usize / text.len().max(1) + 1);
            for dialect in [Dialect::Ts, Dialect::Tsx] {
                let errors = parse(&text, dialect, ModuleDetection::ByContent).errors;
                assert!(errors.iter().all(|error| error.start as usize <= text.len()));
            }
        })
    };
    std::thread::scope(|scope| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run).map(drop))
        .unwrap();
}

#[test]
fn fuzz_jsdoc() {
    let seeds = [
        "/** @template {string} T, U\n * @param {?Array.<T>=} [a=1] - b\n * @param {...*} a.b\n * @returns {!U} */ function f(a) {}",
        "/** @typedef {Object} A\n * @property {function(this: A, new: B): C} [b]\n * @callback D\n * @this {A} */",
        "/** @import { A } from 'a' */ const b = /** @type {const} */ (/** @satisfies {Object<string, A>} */ ({}));",
        "/** @extends {A<`b${C}`>} @implements D */ class E { /** @private @overload\n * @enum {F} */ g() { this.h = 1; } }",
    ];
    crate::fuzz::run(300, &seeds, |text| {
        let syntax = parse(text, Dialect::Js, ModuleDetection::ByContent);
        let mut ids = (1..syntax.nodes.len() as u32).filter_map(std::num::NonZeroU32::new).map(NodeId);
        assert!(syntax.abandoned || ids.all(|id| text.is_char_boundary(syntax.places.get(id).start as usize)));
    });
}
