//! The lowered tree. Parentheses are gone, every function-like form is one [`Function`], and
//! nodes are numbered in pre-order, so a subtree is a range of ids.

use std::num::NonZeroU32;

use crate::{AssignOp, BinaryOp, Name, ScopeId, SymbolFlags, SymbolId, UnaryOp};

/// Byte offsets into a module's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(NonZeroU32);

impl NodeId {
    pub const ROOT: Self = Self(NonZeroU32::MIN);

    pub(crate) fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A list of nodes, read with [`Module::list`](crate::Module::list).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct List(pub(crate) u32);

impl List {
    pub const EMPTY: Self = Self(0);

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassId(pub(crate) u32);

pub(crate) struct Node {
    pub kind: Kind,
    pub span: Span,
    pub parent: Option<NodeId>,
    /// The index after this node's last descendant.
    pub subtree_end: u32,
}

/// A name in use. `symbol` is what this module's scopes bind it to; `None` leaves the globals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Use {
    pub name: Name,
    pub scope: ScopeId,
    pub symbol: Option<SymbolId>,
}

/// A member access's or call's place in an optional chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chain {
    None,
    /// Written with `?.`.
    Start,
    /// Follows a `?.` further left.
    Continue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Var,
    Let,
    /// Also `using`.
    Const,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Any,
    Unknown,
    Never,
    Void,
    Undefined,
    Null,
    Boolean,
    Number,
    BigInt,
    String,
    Symbol,
    Object,
    Intrinsic,
}

/// What a mapped type does to `readonly` or `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Keep,
    Add,
    Remove,
}

/// What an import or re-export takes from the other module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Imported {
    Named(Name),
    Default,
    Namespace,
    Require,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Modifiers: u16 {
        const OPTIONAL = 1;
        const READONLY = 1 << 1;
        const PRIVATE = 1 << 2;
        const PROTECTED = 1 << 3;
        const STATIC = 1 << 4;
        const ABSTRACT = 1 << 5;
        const DECLARE = 1 << 6;
        const ASYNC = 1 << 7;
        const GENERATOR = 1 << 8;
        const REST = 1 << 9;
        /// A constructor parameter that also declares a property.
        const PROPERTY = 1 << 10;
        /// The node has [`Kind::Decorator`] children.
        const DECORATED = 1 << 11;
        const IN = 1 << 12;
        const OUT = 1 << 13;
        const CONST = 1 << 14;
        /// An `accessor` field.
        const ACCESSOR = 1 << 15;
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Kind {
    /// Syntax that means nothing to us. Its children are lowered all the same.
    Other,

    // Literals, both as expressions and inside `LiteralType`.
    String(Name),
    Number(f64),
    BigInt(Name),
    Boolean(bool),
    Null,
    Regex,
    /// `texts` holds one `String` more than there are `parts`.
    Template { texts: List, parts: List },

    // Expressions.
    Ident(Use),
    This,
    Super,
    ImportMeta,
    NewTarget,
    ArrayLiteral(List),
    /// Holds `PropertyAssignment`, `Spread`, and `Function` methods and accessors.
    ObjectLiteral(List),
    /// Also a JSX attribute. In a shorthand, key and value have the same span.
    PropertyAssignment { key: NodeId, value: NodeId },
    Spread(NodeId),
    /// An elided array element.
    Hole,
    /// A private name keeps its `#`.
    Member { object: NodeId, name: Name, chain: Chain },
    Index { object: NodeId, index: NodeId, chain: Chain },
    Call { callee: NodeId, type_arguments: List, arguments: List, chain: Chain },
    New { callee: NodeId, type_arguments: List, arguments: List },
    TaggedTemplate { tag: NodeId, type_arguments: List, arguments: List },
    ImportCall(List),
    Unary { operator: UnaryOp, operand: NodeId },
    /// `++` or `--`.
    Update(NodeId),
    Binary { operator: BinaryOp, left: NodeId, right: NodeId },
    Assign { operator: AssignOp, target: NodeId, value: NodeId },
    Conditional { test: NodeId, then: NodeId, otherwise: NodeId },
    Sequence(List),
    Await(NodeId),
    Yield { operand: Option<NodeId>, delegates: bool },
    /// `as T` or `<T>`.
    Cast { operand: NodeId, annotation: NodeId },
    AsConst(NodeId),
    Satisfies { operand: NodeId, annotation: NodeId },
    NonNull(NodeId),
    Instantiation { operand: NodeId, type_arguments: List },
    /// `tag` is a `String` for an intrinsic element, and absent for a fragment.
    JsxElement { tag: Option<NodeId>, type_arguments: List, attributes: NodeId, children: List },
    /// Holds `PropertyAssignment` and `Spread`.
    JsxAttributes(List),
    JsxText,
    Decorator(NodeId),

    // Keys of members. A private name keeps its `#`.
    Key(Name),
    NumericKey(Name),
    PrivateKey(Name),
    ComputedKey(NodeId),

    // Patterns. In an assignment, their leaves are expressions instead of bindings.
    /// A declared name. It is the declaration of a variable's or parameter's symbol.
    Binding { name: Name, symbol: SymbolId },
    ObjectPattern(List),
    /// Holds `PatternElement` and `Hole`.
    ArrayPattern(List),
    PatternElement { key: Option<NodeId>, target: NodeId, default: Option<NodeId>, is_rest: bool },

    // Declarations. `name` is a `Binding`.
    Variable { kind: VariableKind, pattern: NodeId, annotation: Option<NodeId>, initializer: Option<NodeId> },
    Parameter { modifiers: Modifiers, pattern: NodeId, annotation: Option<NodeId>, initializer: Option<NodeId> },
    Function(FunctionId),
    Class(ClassId),
    /// A class field or a property signature.
    Property { modifiers: Modifiers, key: NodeId, annotation: Option<NodeId>, initializer: Option<NodeId> },
    IndexSignature { modifiers: Modifiers, key: Option<NodeId>, value: Option<NodeId> },
    StaticBlock(NodeId),
    TypeParameter { modifiers: Modifiers, name: Name, symbol: SymbolId, constraint: Option<NodeId>, default: Option<NodeId> },
    /// `extends` holds `TypeReference`s.
    Interface { name: NodeId, type_parameters: List, extends: List, members: List },
    TypeAlias { name: NodeId, type_parameters: List, body: NodeId },
    Enum { name: NodeId, members: List },
    EnumMember { name: NodeId, initializer: Option<NodeId> },
    /// Also `declare module` and, without a name, `declare global`.
    Namespace { name: Option<NodeId>, body: List },
    /// One imported or re-exported name.
    Import { specifier: Name, imported: Imported },
    /// `export { a }` or `import a = b.c`, with an `EntityName` or `QualifiedName`.
    LocalAlias(NodeId),
    /// `export default` or `export =` with an expression.
    ExportValue(NodeId),

    // Statements.
    Root(List),
    Block(List),
    Variables(List),
    ExpressionStatement(NodeId),
    If { test: NodeId, then: NodeId, otherwise: Option<NodeId> },
    /// Also `while`. `initializer` is `Variables` or an expression.
    For { initializer: Option<NodeId>, test: Option<NodeId>, update: Option<NodeId>, body: NodeId },
    DoWhile { body: NodeId, test: NodeId },
    /// `target` is a `Variable`, or what an assignment's target can be.
    ForIn { target: NodeId, subject: NodeId, body: NodeId },
    ForOf { target: NodeId, subject: NodeId, body: NodeId, is_await: bool },
    Switch { subject: NodeId, cases: List },
    Case { test: Option<NodeId>, body: List },
    Try { block: NodeId, handler: Option<NodeId>, finalizer: Option<NodeId> },
    /// `variable` is a `Variable`.
    Catch { variable: Option<NodeId>, body: NodeId },
    Return(Option<NodeId>),
    Throw(NodeId),
    Break(Option<Name>),
    Continue(Option<Name>),
    Labeled { label: Name, body: NodeId },

    // Types. Function and constructor types are `Function`s.
    Keyword(Keyword),
    ThisType,
    UniqueSymbol,
    LiteralType(NodeId),
    TemplateType { texts: List, parts: List },
    /// The first name of a type or namespace path.
    EntityName { used: Use, meaning: SymbolFlags },
    /// Without `left`, it follows an `import("...")`.
    QualifiedName { left: Option<NodeId>, name: Name },
    TypeReference { name: NodeId, arguments: List },
    /// `typeof a.b`, where `subject` is an expression.
    TypeQuery { subject: NodeId, arguments: List },
    ImportType { specifier: Name, path: Option<NodeId>, arguments: List, is_typeof: bool },
    TypeLiteral(List),
    ArrayType(NodeId),
    /// Holds `TupleElement`s.
    TupleType(List),
    TupleElement { modifiers: Modifiers, label: Option<Name>, annotation: NodeId },
    UnionType(List),
    IntersectionType(List),
    ConditionalType { check: NodeId, extends: NodeId, then: NodeId, otherwise: NodeId },
    /// Holds a `TypeParameter`.
    InferType(NodeId),
    KeyOf(NodeId),
    ReadonlyType(NodeId),
    IndexedAccessType { object: NodeId, index: NodeId },
    /// The keys are the constraint of `parameter`.
    MappedType { parameter: NodeId, rename: Option<NodeId>, template: Option<NodeId>, readonly: Change, optional: Change },
    /// Without `parameter`, it is about `this`.
    TypePredicate { asserts: bool, parameter: Option<Name>, annotation: Option<NodeId> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    Declaration,
    Expression,
    Arrow,
    /// In a class, an object literal, an interface or a type literal.
    Method,
    Getter,
    Setter,
    Constructor,
    CallSignature,
    ConstructSignature,
    FunctionType,
    ConstructorType,
}

#[derive(Debug)]
pub struct Function {
    pub kind: FunctionKind,
    pub modifiers: Modifiers,
    /// A `Binding`, or a member's key.
    pub name: Option<NodeId>,
    pub type_parameters: List,
    /// The annotation of the `this` parameter, which is not among `parameters`.
    pub this_type: Option<NodeId>,
    pub parameters: List,
    pub return_type: Option<NodeId>,
    /// A `Block`, or an arrow's expression.
    pub body: Option<NodeId>,
}

#[derive(Debug)]
pub struct Class {
    pub modifiers: Modifiers,
    pub name: Option<NodeId>,
    /// A class without a name has a symbol too.
    pub symbol: SymbolId,
    pub is_expression: bool,
    pub type_parameters: List,
    /// An expression.
    pub extends: Option<NodeId>,
    pub extends_arguments: List,
    /// `TypeReference`s.
    pub implements: List,
    pub members: List,
}
