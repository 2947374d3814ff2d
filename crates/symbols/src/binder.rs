//! Builds the symbol table while the tree is lowered, then binds every name in use.

use crate::syntax::Node;
use crate::table::Table;
use crate::{
    Container, Kind, Name, NodeId, Scope, ScopeId, ScopeKind, Symbol, SymbolFlags, SymbolId, Use,
};

pub(crate) struct Binder {
    pub table: Table,
    pub scope: ScopeId,
    pub is_ambient: bool,
    /// The containers being filled, innermost last.
    open: Vec<Container>,
    /// The `Ident` and `EntityName` nodes, each with what its use says of the symbol.
    uses: Vec<(NodeId, SymbolFlags)>,
}

impl Binder {
    pub fn new(is_ambient: bool) -> Self {
        let top = Scope { kind: ScopeKind::Body, parent: None, in_namespace: false, filter: 0 };
        let table = Table { scopes: vec![top], ..Table::default() };
        let open = vec![Container::default()];
        let mut binder = Self { table, scope: ScopeId::TOP, is_ambient, open, uses: Vec::new() };
        binder.unlisted(Name::new("module"), SymbolFlags::VALUE_MODULE, NodeId::ROOT);
        binder
    }

    /// Enters a new scope, and returns the one to go back to.
    pub fn enter(&mut self, kind: ScopeKind) -> ScopeId {
        let parent = self.scope;
        let in_namespace = matches!(kind, ScopeKind::Namespace(_))
            || self.table.scopes[parent.0 as usize].in_namespace;
        self.scope = ScopeId(self.table.scopes.len() as u32);
        self.table.scopes.push(Scope { kind, parent: Some(parent), in_namespace, filter: 0 });
        parent
    }

    /// The scope that a `var` written here belongs to.
    pub fn hoisting_scope(&self) -> ScopeId {
        let mut scope = self.scope;
        while let Scope { kind: ScopeKind::Block, parent: Some(parent), .. } =
            self.table.scopes[scope.0 as usize]
        {
            scope = parent;
        }
        scope
    }

    /// A symbol that no scope lists.
    pub fn unlisted(&mut self, name: Name, mut flags: SymbolFlags, node: NodeId) -> SymbolId {
        flags.set(SymbolFlags::AMBIENT, self.is_ambient);
        let declarations = smallvec::smallvec![node];
        self.table.symbols.push(Symbol { name, flags, scope: self.scope, declarations });
        SymbolId::at(self.table.symbols.len() - 1)
    }

    /// Declares `name` in `scope`, merging with what already has that name there.
    pub fn declare(
        &mut self,
        scope: ScopeId,
        name: Name,
        flags: SymbolFlags,
        node: NodeId,
    ) -> SymbolId {
        if let Some(id) = self.table.declared_in(scope, name) {
            let symbol = &mut self.table.symbols[id.index()];
            symbol.flags |= flags;
            symbol.declarations.push(node);
            return id;
        }
        let id = self.unlisted(name, flags, node);
        self.table.symbols[id.index()].scope = scope;
        self.table.scopes[scope.0 as usize].filter |= name.bit();
        self.table.bindings.insert((scope, name), id);
        id
    }

    pub fn symbol_mut(&mut self, symbol: SymbolId) -> &mut Symbol {
        &mut self.table.symbols[symbol.index()]
    }

    pub fn container(&mut self) -> &mut Container {
        let innermost = self.open.len() - 1;
        &mut self.open[innermost]
    }

    pub fn export(&mut self, name: Name, symbol: SymbolId) {
        self.symbol_mut(symbol).flags |= SymbolFlags::EXPORTED;
        let symbols = self.container().exports.entry(name).or_default();
        if !symbols.contains(&symbol) {
            symbols.push(symbol);
        }
    }

    pub fn open_container(&mut self) {
        self.open.push(Container::default());
    }

    pub fn take_container(&mut self) -> Container {
        self.open.pop().unwrap_or_default()
    }

    pub fn close_container(&mut self, owner: SymbolId) {
        let container = self.take_container();
        let containers = self.table.containers.entry(owner).or_default();
        containers.push(container);
        if containers.len() == 2 {
            self.table.reopened.push(owner);
        }
    }

    /// Notes a use, to be bound once all declarations are known. `marks` go to its symbol.
    pub fn refer(&mut self, node: NodeId, name: Name, marks: SymbolFlags) -> Use {
        self.uses.push((node, marks));
        Use { name, scope: self.scope, symbol: None }
    }

    pub fn finish(mut self, nodes: &mut [Node], is_module: bool) -> Table {
        self.close_container(SymbolId::MODULE);
        let mut table = self.table;
        for (node, marks) in self.uses {
            let (used, meaning) = match &mut nodes[node.index()].kind {
                Kind::Ident(used) => (used, SymbolFlags::VALUE),
                Kind::EntityName { used, meaning } => (used, *meaning),
                _ => continue,
            };
            used.symbol = table.lookup(used.scope, used.name, meaning);
            if let Some(symbol) = used.symbol {
                table.symbols[symbol.index()].flags |= marks;
            }
        }
        if !is_module {
            let top_level = (1..table.symbols.len()).map(SymbolId::at).filter(|&id| {
                table.declared_in(ScopeId::TOP, table.symbols[id.index()].name) == Some(id)
            });
            let top_level: Vec<_> = top_level.collect();
            table.globals.extend(top_level);
        }
        table
    }
}
