//! The visitor that lowers SWC's AST to our tree and declares its symbols on the way.

// A plugin host may be newer than we are, so there SWC's enums have one more variant.
#![allow(unreachable_patterns)]

mod classes;
mod declarations;
mod expressions;
mod functions;
mod imports;
mod jsx;
mod patterns;
mod statements;
mod types;

use rustc_hash::FxHashMap;
use swc_atoms::Wtf8Atom;
use swc_common::{Span as SwcSpan, Spanned};
use swc_ecma_ast as ast;
use swc_ecma_visit::{Visit, VisitWith};

use crate::binder::Binder;
use crate::module::Tree;
use crate::parse::name_of;
use crate::syntax::Node;
use crate::table::Table;
use crate::{
    Kind, List, Name, NodeId, ParseError, Request, RequestKind, ScopeId, ScopeKind, Span,
    StaticImport, SymbolFlags, SymbolId,
};

/// Everything that walks the tree by recursion relies on this bound.
const MAX_DEPTH: u32 = if cfg!(target_family = "wasm") { 1200 } else { 5000 };

pub(crate) struct Lowered {
    pub tree: Tree,
    pub table: Table,
    pub requests: Vec<Request>,
    pub static_imports: Vec<StaticImport>,
    pub is_module: bool,
}

pub(crate) fn lower(
    program: ast::Program,
    is_ambient: bool,
    always_module: bool,
) -> Result<Lowered, ParseError> {
    let items = match &program {
        ast::Program::Module(module) => &module.body[..],
        _ => &[],
    };
    let mut lowering = Lowering {
        tree: Tree::default(),
        binder: Binder::new(is_ambient),
        requests: Vec::new(),
        static_imports: Vec::new(),
        request_positions: FxHashMap::default(),
        is_module: always_module || items.iter().any(imports::makes_module),
        exports_all: is_ambient && imports::exports_implicitly(items),
        parent: None,
        pending: Vec::new(),
        infer_scope: None,
        depth: 0,
        too_deep: None,
    };
    lowering.node(program.span(), |this, _| {
        Kind::Root(this.collect(|this| program.visit_children_with(this)))
    });
    let Lowering { mut tree, binder, requests, static_imports, is_module, too_deep, .. } = lowering;
    if let Some(offset) = too_deep {
        // Dropping it would recurse as deeply as it nests.
        std::mem::forget(program);
        let message = format!("the code nests more than {MAX_DEPTH} levels deep");
        return Err(ParseError { offset, message });
    }
    let mut table = binder.finish(&mut tree.nodes, is_module);
    fit(&mut tree.nodes);
    fit(&mut tree.lists);
    fit(&mut tree.functions);
    fit(&mut table.scopes);
    fit(&mut table.symbols);
    Ok(Lowered { tree, table, requests, static_imports, is_module })
}

/// Unlike `shrink_to_fit`, which allocators often ignore, this frees the room left from growing.
fn fit<T>(items: &mut Vec<T>) {
    let mut exact = Vec::with_capacity(items.len());
    exact.append(items);
    *items = exact;
}

pub(crate) fn span_of(span: SwcSpan) -> Span {
    Span { start: span.lo.0.saturating_sub(1), end: span.hi.0.saturating_sub(1) }
}

fn text_of(text: &Wtf8Atom) -> Name {
    Name::new(&text.to_string_lossy())
}

struct Lowering {
    tree: Tree,
    binder: Binder,
    requests: Vec<Request>,
    request_positions: FxHashMap<Name, usize>,
    static_imports: Vec<StaticImport>,
    is_module: bool,
    /// In this ambient container, a declaration is exported without saying so.
    exports_all: bool,
    parent: Option<NodeId>,
    /// The items of the lists under construction, innermost last.
    pending: Vec<NodeId>,
    /// Where `infer` declares: the scope of the nearest `extends` clause.
    infer_scope: Option<ScopeId>,
    depth: u32,
    too_deep: Option<u32>,
}

/// Each of these adds what it lowers to the list under construction. The visitor's own walk
/// finds them inside any syntax that has no kind of its own.
impl Visit for Lowering {
    fn visit_stmt(&mut self, statement: &ast::Stmt) {
        let node = self.statement(statement);
        self.pending.push(node);
    }

    fn visit_expr(&mut self, expression: &ast::Expr) {
        let node = self.expression(expression);
        self.pending.push(node);
    }

    fn visit_ts_type(&mut self, annotation: &ast::TsType) {
        let node = self.type_node(annotation);
        self.pending.push(node);
    }

    fn visit_module_decl(&mut self, declaration: &ast::ModuleDecl) {
        self.module_declaration(declaration);
    }
}

impl Lowering {
    /// Adds a node, whose children are the nodes that `build` adds.
    fn node(&mut self, span: SwcSpan, build: impl FnOnce(&mut Self, NodeId) -> Kind) -> NodeId {
        let id = self.leaf(span, Kind::Other);
        if self.depth >= MAX_DEPTH {
            self.too_deep.get_or_insert(span_of(span).start);
            return id;
        }
        let outer = self.parent.replace(id);
        self.depth += 1;
        let kind = build(self, id);
        self.depth -= 1;
        self.parent = outer;
        let subtree_end = self.tree.nodes.len() as u32;
        let node = &mut self.tree.nodes[id.index()];
        (node.kind, node.subtree_end) = (kind, subtree_end);
        id
    }

    fn leaf(&mut self, span: SwcSpan, kind: Kind) -> NodeId {
        let index = self.tree.nodes.len();
        let subtree_end = index as u32 + 1;
        self.tree.nodes.push(Node { kind, span: span_of(span), parent: self.parent, subtree_end });
        NodeId::at(index)
    }

    /// The list of what `fill` adds to `pending`.
    fn collect(&mut self, fill: impl FnOnce(&mut Self)) -> List {
        let start = self.pending.len();
        fill(self);
        let length = self.pending.len() - start;
        if length == 0 {
            return List::EMPTY;
        }
        self.tree.lists.push(NodeId::at(length));
        let list = List(self.tree.lists.len() as u32);
        self.tree.lists.extend(self.pending.drain(start..));
        list
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut lower: impl FnMut(&mut Self, T) -> NodeId,
    ) -> List {
        self.collect(|this| {
            for item in items {
                let node = lower(this, item);
                this.pending.push(node);
            }
        })
    }

    fn visited(&mut self, syntax: &impl VisitWith<Self>) -> List {
        self.collect(|this| syntax.visit_with(this))
    }

    fn other(&mut self, syntax: &(impl VisitWith<Self> + Spanned)) -> NodeId {
        self.node(syntax.span(), |this, _| {
            this.collect(|this| syntax.visit_children_with(this));
            Kind::Other
        })
    }

    fn scoped<T>(&mut self, kind: ScopeKind, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.binder.enter(kind);
        let built = build(self);
        self.binder.scope = outer;
        built
    }

    /// Declares `ident` as the name of `declaration`, in the current scope.
    fn name(
        &mut self,
        ident: &ast::Ident,
        flags: SymbolFlags,
        declaration: NodeId,
    ) -> (NodeId, SymbolId) {
        self.named(ident.span, name_of(&ident.sym), flags, declaration)
    }

    fn named(
        &mut self,
        span: SwcSpan,
        name: Name,
        flags: SymbolFlags,
        declaration: NodeId,
    ) -> (NodeId, SymbolId) {
        let symbol = self.binder.declare(self.binder.scope, name, flags, declaration);
        (self.leaf(span, Kind::Binding { name, symbol }), symbol)
    }

    fn request(&mut self, specifier: &ast::Str, kind: RequestKind) -> Name {
        self.request_in_mode(specifier, kind, None)
    }

    fn request_in_mode(
        &mut self,
        specifier: &ast::Str,
        kind: RequestKind,
        mode: Option<crate::Modes>,
    ) -> Name {
        let specifier = text_of(&specifier.value);
        let mut new = Request::new(specifier, kind);
        new.modes = mode.unwrap_or(new.modes);
        let position = *self.request_positions.entry(specifier).or_insert(self.requests.len());
        match self.requests.get_mut(position) {
            Some(request) if request.kind == RequestKind::SideEffect => *request = new,
            Some(request) => request.modes |= new.modes,
            None => self.requests.push(new),
        }
        specifier
    }
}
