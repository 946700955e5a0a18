//! The nodes of the IR: one enum for expressions, types, declarations and the few statements that matter.
//!
//! Invariants:
//! - Nodes are numbered in source pre-order, so a subtree is a contiguous range that starts at its root. Only
//!   the update of a `for` loop is out of place, after the body, and what `lower::javascript` adds.
//! - Parentheses and blocks leave no node. Destructuring assignments are `Array` and `Object` expressions.
//! - Entity names (`a.b.c` in types, heritage clauses and aliases) are `Identifier` and `Member` nodes.

use std::num::NonZeroU32;

use bitflags::bitflags;
pub use oxc_syntax::operator::{AssignmentOperator, BinaryOperator, LogicalOperator, UnaryOperator};

use super::{Atom, FlowId, RequestId, ScopeId, SymbolId};

/// An index into `Syntax::nodes`, whose slot 0 is padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub NonZeroU32);

impl NodeId {
    pub const ROOT: NodeId = NodeId(NonZeroU32::MIN);

    pub fn index(self) -> usize {
        self.0.get() as usize
    }
}

/// A run of nodes: an index into `Syntax::list_bounds`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct List(pub u32);

impl List {
    pub const EMPTY: List = List(0);

    pub fn is_empty(self) -> bool {
        self == List::EMPTY
    }
}

/// The name of a member. A private name keeps its `#`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    None,
    /// An identifier or a string, also in brackets.
    Plain(Atom),
    /// A number, as JavaScript prints it.
    Numeric(Atom),
    Computed(NodeId),
}

impl Name {
    pub fn atom(self) -> Option<Atom> {
        match self {
            Name::Plain(atom) | Name::Numeric(atom) => Some(atom),
            Name::None | Name::Computed(_) => None,
        }
    }
}

/// A `Name` in four bytes, which keeps every `Node` within sixteen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackedName(u32);

impl From<Name> for PackedName {
    fn from(name: Name) -> PackedName {
        PackedName(match name {
            Name::None => 0,
            Name::Computed(node) => node.0.get() << 2,
            Name::Plain(atom) => atom.0 << 2 | 1,
            Name::Numeric(atom) => atom.0 << 2 | 2,
        })
    }
}

impl PackedName {
    pub fn get(self) -> Name {
        match (self.0 >> 2, self.0 & 3) {
            (node, 0) => NonZeroU32::new(node).map_or(Name::None, |node| Name::Computed(NodeId(node))),
            (atom, 1) => Name::Plain(Atom(atom)),
            (atom, _) => Name::Numeric(Atom(atom)),
        }
    }
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Modifiers: u16 {
        const PUBLIC = 1;
        /// Also set for `#names`.
        const PRIVATE = 1 << 1;
        const PROTECTED = 1 << 2;
        const READONLY = 1 << 3;
        const STATIC = 1 << 4;
        const ABSTRACT = 1 << 5;
        const OPTIONAL = 1 << 6;
        const REST = 1 << 7;
        const ASYNC = 1 << 8;
        const GENERATOR = 1 << 9;
        /// Under `declare` or in a declaration file, at any depth.
        const AMBIENT = 1 << 10;
        const IN = 1 << 11;
        const OUT = 1 << 12;
        const CONST = 1 << 13;
        /// A constructor parameter that also declares a property.
        const PARAMETER_PROPERTY = 1 << 14;
        /// `name!: T`
        const DEFINITE = 1 << 15;
    }
}

/// A node's place in an optional chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chain {
    Outside,
    /// Written with `?.`.
    Root,
    /// Follows a `?.` with no parentheses between.
    Link,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Var,
    Let,
    Const,
    Using,
    AwaitUsing,
    Catch,
}

impl VariableKind {
    pub fn is_constant(self) -> bool {
        matches!(self, VariableKind::Const | VariableKind::Using | VariableKind::AwaitUsing)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Any,
    Unknown,
    Never,
    Void,
    Undefined,
    Null,
    String,
    Number,
    BigInt,
    Boolean,
    Symbol,
    Object,
    Intrinsic,
    UniqueSymbol,
}

/// `+`, `-` or nothing before `readonly` or `?` in a mapped type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Toggle {
    Keep,
    Add,
    Remove,
}

/// What an imported or re-exported name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AliasTarget {
    /// `import { name }`, `export { name } from`; a default import has the name `default`.
    Export { request: RequestId, name: Atom },
    /// `import * as`, `export * as`.
    Namespace(RequestId),
    /// `import x = require()`.
    Require(RequestId),
    /// `export { x }`, `export default a.b`, `export = a`, `import x = a.b`.
    Entity(NodeId),
    /// `export as namespace X`.
    OwnModule,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    SourceFile,
    /// Syntax that the IR has no form for. Its type is undecided.
    Unsupported,

    // Expressions. The literals double as literal types, where a negative number is one `Number`.
    Identifier {
        name: Atom,
        scope: ScopeId,
        flow: FlowId,
    },
    This {
        flow: FlowId,
    },
    Super {
        flow: FlowId,
    },
    Null,
    Boolean(bool),
    Number(Atom),
    BigInt(Atom),
    /// Also a template with no substitution.
    String(Atom),
    Regex,
    /// The `#name` of `#name in object`.
    PrivateName(Atom),
    /// An expression or a type. `texts` are `String` nodes, one more than `parts`.
    Template {
        texts: List,
        parts: List,
    },
    Array {
        elements: List,
    },
    /// An elision in an array or an array pattern.
    Hole,
    /// In arrays, objects, arguments, JSX attributes and JSX children.
    Spread {
        operand: NodeId,
    },
    /// Holds `PropertyAssignment`, `Function` (methods and accessors) and `Spread`.
    Object {
        members: List,
    },
    /// A shorthand's value is an `Identifier`; `{ a = 1 }` as a target has an `Assign` value.
    PropertyAssignment {
        name: Name,
        value: NodeId,
    },
    Member {
        object: NodeId,
        name: Atom,
        chain: Chain,
        flow: FlowId,
    },
    Element {
        object: NodeId,
        index: NodeId,
        chain: Chain,
        flow: FlowId,
    },
    Call {
        callee: NodeId,
        type_arguments: List,
        arguments: List,
        chain: Chain,
    },
    New {
        callee: NodeId,
        type_arguments: List,
        arguments: List,
    },
    /// `template` is always a `Template`.
    Tagged {
        tag: NodeId,
        type_arguments: List,
        template: NodeId,
    },
    /// Its parent is what it decorates.
    Decorator {
        expression: NodeId,
    },
    Instantiation {
        expression: NodeId,
        type_arguments: List,
    },
    /// `import(argument)`; `request` is there when the argument is a plain string. Its options are a second child.
    ImportCall {
        argument: NodeId,
        request: Option<RequestId>,
    },
    ImportMeta,
    NewTarget,
    Unary {
        operator: UnaryOperator,
        operand: NodeId,
    },
    /// `++` or `--`.
    Update {
        operand: NodeId,
    },
    Binary {
        operator: BinaryOperator,
        left: NodeId,
        right: NodeId,
    },
    Logical {
        operator: LogicalOperator,
        left: NodeId,
        right: NodeId,
    },
    Assign {
        operator: AssignmentOperator,
        target: NodeId,
        value: NodeId,
    },
    Conditional {
        test: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Sequence {
        expressions: List,
    },
    Await {
        operand: NodeId,
    },
    Yield {
        operand: Option<NodeId>,
        delegate: bool,
    },
    /// `x as T` or `<T>x`.
    Assertion {
        expression: NodeId,
        ty: NodeId,
    },
    AsConst {
        expression: NodeId,
    },
    /// The keyword stands at the node's `name_start`.
    Satisfies {
        expression: NodeId,
        ty: NodeId,
    },
    NonNull {
        expression: NodeId,
        chain: Chain,
    },

    /// `tag` is a `String` for an intrinsic element and absent for a fragment. `attributes` is a `JsxAttributes`.
    JsxElement {
        tag: Option<NodeId>,
        type_arguments: List,
        attributes: NodeId,
    },
    /// `members` are `JsxAttribute` and `Spread`. `children` are expressions, `Spread` and `JsxText`; blank text and
    /// empty braces are left out.
    JsxAttributes {
        members: List,
        children: List,
        scope: ScopeId,
    },
    JsxAttribute {
        name: Atom,
        value: Option<NodeId>,
    },
    JsxText,

    // Declarations.
    /// Anything with a signature: an index into `Syntax::functions`.
    Function(u32),
    /// A class or an interface: an index into `Syntax::classes`.
    Class(u32),
    /// `target` is a `Binding` or a pattern. The parent of a loop variable is its `ForOf` or `ForIn`. Also the value
    /// of a property of an object literal, where that has a type stated.
    Variable {
        target: NodeId,
        ty: Option<NodeId>,
        init: Option<NodeId>,
        kind: VariableKind,
        modifiers: Modifiers,
    },
    Parameter {
        target: NodeId,
        ty: Option<NodeId>,
        init: Option<NodeId>,
        modifiers: Modifiers,
    },
    /// A declared name. Its symbol's declaration is the parent node. Parameters of a signature with no body have a
    /// symbol too, for `typeof`.
    Binding {
        name: Atom,
        symbol: SymbolId,
    },
    ObjectPattern {
        elements: List,
    },
    ArrayPattern {
        elements: List,
    },
    /// `key` is `Name::None` in an array pattern and for a rest element.
    BindingElement {
        key: PackedName,
        target: NodeId,
        init: Option<NodeId>,
        rest: bool,
    },
    /// A property of a class, an interface or a type literal.
    Property {
        name: PackedName,
        ty: Option<NodeId>,
        init: Option<NodeId>,
        modifiers: Modifiers,
        /// `accessor name = value`
        is_accessor: bool,
    },
    IndexSignature {
        parameter: Atom,
        key: NodeId,
        value: NodeId,
        modifiers: Modifiers,
    },
    StaticBlock,
    /// `infer T` twice in one conditional type gives two nodes and one symbol.
    TypeParameter {
        symbol: SymbolId,
        constraint: Option<NodeId>,
        default: Option<NodeId>,
        modifiers: Modifiers,
    },
    TypeAlias {
        symbol: SymbolId,
        type_parameters: List,
        ty: NodeId,
    },
    Enum {
        symbol: SymbolId,
        members: List,
        modifiers: Modifiers,
    },
    EnumMember {
        symbol: SymbolId,
        init: Option<NodeId>,
    },
    /// A namespace, `declare module` or `declare global` (which has no symbol).
    Namespace {
        symbol: Option<SymbolId>,
    },
    Alias(AliasTarget),
    /// `export default` or `export =` of something that is no entity name.
    ExportValue {
        expression: NodeId,
    },

    // Statements.
    Return {
        value: Option<NodeId>,
    },
    ExpressionStatement {
        expression: NodeId,
    },
    /// `target` is a `Variable` or an expression.
    ForOf {
        target: NodeId,
        iterable: NodeId,
        is_await: bool,
    },
    ForIn {
        target: NodeId,
        object: NodeId,
    },
    Switch {
        discriminant: NodeId,
        cases: List,
    },
    Case {
        test: Option<NodeId>,
    },
    /// The condition of an `if` or a loop.
    Test {
        test: NodeId,
    },
    Throw {
        operand: NodeId,
    },
    /// The parent of any other expression whose value is dropped, such as the first and last part of a `for` head.
    Statement,

    // Types.
    Keyword(Keyword),
    ThisType,
    /// Also an entry of `implements`, or of an interface's `extends`.
    TypeReference {
        name: NodeId,
        arguments: List,
    },
    /// `name` is an entity name, which may start with `This`.
    TypeQuery {
        name: NodeId,
        arguments: List,
    },
    /// `path` holds the `String` nodes of `import("x").a.b`. Also the expression `require("x")`.
    ImportType {
        request: RequestId,
        path: List,
        arguments: List,
        is_typeof: bool,
    },
    ArrayType {
        element: NodeId,
        readonly: bool,
    },
    /// Holds `TupleElement` nodes.
    TupleType {
        elements: List,
        readonly: bool,
    },
    /// `modifiers` may be `OPTIONAL` or `REST`.
    TupleElement {
        label: Option<Atom>,
        ty: NodeId,
        modifiers: Modifiers,
    },
    UnionType {
        members: List,
    },
    IntersectionType {
        members: List,
    },
    /// Holds `Property`, `Function` and `IndexSignature` nodes.
    TypeLiteral {
        members: List,
    },
    Keyof {
        operand: NodeId,
    },
    IndexedAccessType {
        object: NodeId,
        index: NodeId,
    },
    /// The keys are the constraint of `parameter`, a `TypeParameter`.
    MappedType {
        parameter: NodeId,
        rename: Option<NodeId>,
        value: Option<NodeId>,
        readonly: Toggle,
        optional: Toggle,
    },
    /// The checked type is its first child.
    ConditionalType {
        extends: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Infer {
        parameter: NodeId,
    },
    /// `subject` is a parameter's name, or `this`.
    TypePredicate {
        subject: Atom,
        ty: Option<NodeId>,
        asserts: bool,
    },
}

// Nodes are the largest part of a program's memory.
const _: () = assert!(size_of::<Node>() == 16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    Declaration,
    Expression,
    Arrow,
    /// Of a class, an interface, a type literal or an object literal.
    Method,
    Getter,
    Setter,
    Constructor,
    CallSignature,
    ConstructSignature,
    FunctionType,
    ConstructorType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    None,
    Block,
    Expression(NodeId),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub kind: FunctionKind,
    pub name: Name,
    /// Of a declaration or a named function expression.
    pub symbol: Option<SymbolId>,
    pub modifiers: Modifiers,
    pub type_parameters: List,
    /// A `Parameter`, which `parameters` leaves out.
    pub this_parameter: Option<NodeId>,
    pub parameters: List,
    pub return_type: Option<NodeId>,
    /// A type stated for the function as a whole. It supplies what the function's own annotations leave out.
    pub ty: Option<NodeId>,
    /// The `@overload`s of a function expression, as function types.
    pub overloads: List,
    pub body: Body,
    /// Its own `Return` and `Yield` nodes, without those of nested functions.
    pub returns: List,
    pub yields: List,
    /// Where the body falls off its end; `FlowId::UNREACHABLE` if it cannot.
    pub end_flow: FlowId,
    /// For a constructor, where every way out of the body meets.
    pub exit_flow: FlowId,
    /// The body mentions `this`, itself or in an arrow function.
    pub uses_this: bool,
    /// JavaScript that says nothing of its parameters, so that a caller may leave any of them out.
    pub is_untyped: bool,
    /// JavaScript that is meant for `new`, though it is no class.
    pub constructs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    Declaration,
    Expression,
    Interface,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub kind: ClassKind,
    /// A class with no name has a symbol too, named `default` or with the empty name.
    pub symbol: SymbolId,
    pub modifiers: Modifiers,
    pub type_parameters: List,
    /// The expression after a class's `extends`.
    pub base: Option<NodeId>,
    pub base_arguments: List,
    /// `TypeReference` nodes: what a class implements, or what an interface extends.
    pub heritage: List,
    /// Holds `Property`, `Function`, `IndexSignature` and `StaticBlock` nodes.
    pub members: List,
}
