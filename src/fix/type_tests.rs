//! Code whose only job is to be type-checked. A repair there would change what is tested, so it is left to a person.

use super::edit::Region;
use crate::program::{NodeRef, Program, SourceFile};
use crate::syntax::Node;

/// In the names of the files that tsd, Vitest and TSTyche take for type tests.
const TYPE_TESTS: [&str; 5] = ["test-d", "spec-d", "tst", "type-tests", "typetests"];
const TESTS: [&str; 5] = ["test", "tests", "spec", "specs", "__tests__"];

/// The functions whose arguments are the subject of a type test.
const ASSERTIONS: [&str; 6] =
    ["expectType", "expectTypeOf", "assertType", "expectAssignable", "expectNotAssignable", "expectError"];

pub fn is_test(file: &SourceFile) -> bool {
    is_named(file, &TESTS)
}

fn is_named(file: &SourceFile, names: &[&str]) -> bool {
    file.name.split(['/', '.']).any(|part| names.contains(&part))
}

/// Whether an edit of `region`, in the text in use, would rewrite a type test.
pub fn is_type_test(program: &Program, region: Region) -> bool {
    let file = program.file(region.file);
    if is_named(file, &TYPE_TESTS) || !is_test(file) {
        return is_named(file, &TYPE_TESTS);
    }
    let node = file.last_node_from(region.start);
    std::iter::once(node).chain(node.ancestors()).any(|above| is_assertion(above) || is_placeholder_parameter(above))
}

fn is_assertion(node: NodeRef<'_>) -> bool {
    let Node::Call { callee, .. } = node.kind() else { return false };
    let first_name = node.to(callee).text().split(['<', '(', '.']).next();
    first_name.is_some_and(|name| ASSERTIONS.contains(&name))
}

/// `event` in `on("press", (event: Press) => {});`, where the function does nothing and the statement keeps nothing.
fn is_placeholder_parameter(node: NodeRef<'_>) -> bool {
    let (function, call) = (node.parent(), node.parent().parent());
    let does_something = |part: NodeRef<'_>| {
        crate::analysis::judge::is_in_body(part, function)
            && part
                .subtree()
                .any(|it| matches!(it.kind(), Node::Identifier { name, .. } if name.as_str() != "undefined"))
    };
    matches!(node.kind(), Node::Parameter { .. })
        && function.is_inline_function()
        && matches!(call.kind(), Node::Call { .. })
        && matches!(call.parent().kind(), Node::ExpressionStatement { .. })
        && !function.subtree().filter(|part| part.parent() == function).any(does_something)
}
