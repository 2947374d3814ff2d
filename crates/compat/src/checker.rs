//! One worker's types and caches.

use std::any::Any;
use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Kind, Module, Name, Role, ScopeId, SymbolFlags, Use};

use crate::budget::Budget;
use crate::declared::DeclaredCaches;
use crate::expr::ExpressionCaches;
use crate::members::MemberCaches;
use crate::narrow::FlowCaches;
use crate::relate::RelationCaches;
use crate::types::{Store, TypeCaches};
use crate::{Cause, CompilerOptions, FileId, NodeRef, Program, SymbolRef, TypeId};

const REMEMBERED_MODULES: usize = 1024;

type Remembered<'p> = (FileId, &'p Module);

pub struct Checker<'p> {
    pub program: &'p Program<'p>,
    pub options: &'p CompilerOptions,
    pub(crate) store: Store,
    pub(crate) types: TypeCaches,
    pub(crate) declared: DeclaredCaches,
    pub(crate) members: MemberCaches,
    pub(crate) relations: RelationCaches,
    pub(crate) expressions: ExpressionCaches,
    pub(crate) flows: FlowCaches,
    pub(crate) printed_unions: FxHashMap<(TypeId, usize), String>,
    /// The host is behind a trait and a once-cell, which is too slow for every look at a node.
    modules: Box<[Cell<Option<Remembered<'p>>>; REMEMBERED_MODULES]>,
    imports: FxHashMap<(SymbolRef, Name, SymbolFlags), Result<SymbolRef, Cause>>,
    symbol_flags: RefCell<FxHashMap<SymbolRef, SymbolFlags>>,
    extensions: Vec<Box<dyn Any>>,
    pub(crate) budget: Budget,
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p Program<'p>) -> Self {
        Self {
            program,
            options: &program.options,
            store: Store::new(),
            types: TypeCaches::default(),
            declared: DeclaredCaches::default(),
            members: MemberCaches::default(),
            relations: RelationCaches::default(),
            expressions: ExpressionCaches::default(),
            flows: FlowCaches::default(),
            printed_unions: FxHashMap::default(),
            modules: Box::new([const { Cell::new(None) }; REMEMBERED_MODULES]),
            imports: FxHashMap::default(),
            symbol_flags: RefCell::default(),
            extensions: Vec::new(),
            budget: Budget::default(),
        }
    }

    /// A client's own cache, which lives as long as the types that it refers to.
    pub fn extension<T: Any + Default>(&mut self) -> &mut T {
        let position =
            self.extensions.iter().position(|extension| extension.is::<T>()).unwrap_or_else(|| {
                self.extensions.push(Box::<T>::default());
                self.extensions.len() - 1
            });
        self.extensions[position].downcast_mut().expect("it was found by its type")
    }

    pub fn module(&self, file: FileId) -> &'p Module {
        let slot = &self.modules[file.0 as usize % REMEMBERED_MODULES];
        match slot.get() {
            Some((known, module)) if known == file => module,
            _ => {
                let module = self.program.module(file);
                slot.set(Some((file, module)));
                module
            }
        }
    }

    pub fn kind(&self, node: NodeRef) -> Kind {
        self.module(node.file).kind(node.node)
    }

    pub fn parent(&self, node: NodeRef) -> Option<NodeRef> {
        Some(node.to(self.module(node.file).parent(node.node)?))
    }

    /// [`Program::flags`], which has to look for merged declarations.
    pub(crate) fn symbol_flags(&self, symbol: SymbolRef) -> SymbolFlags {
        *self.symbol_flags.borrow_mut().entry(symbol).or_insert_with(|| self.program.flags(symbol))
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.module(file).role == Role::Library
    }

    /// The declaration behind a name or a path through namespaces, with imports followed.
    pub fn resolve(&mut self, path: NodeRef, meaning: SymbolFlags) -> Result<SymbolRef, Cause> {
        let (program, module) = (self.program, self.module(path.file));
        let key = match module.kind(path.node) {
            Kind::Ident(Use { name, scope, symbol: Some(symbol) })
            | Kind::EntityName { used: Use { name, scope, symbol: Some(symbol) }, .. }
                if module.symbol(symbol).flags.contains(SymbolFlags::ALIAS)
                    && !module.scope(scope).in_namespace =>
            {
                (path.file.symbol(symbol), name, meaning)
            }
            Kind::QualifiedName { left: Some(left), name }
            | Kind::Member { object: left, name, .. } => {
                return match self.resolve(path.to(left), SymbolFlags::NAMESPACE) {
                    Ok(owner) => self.export(owner, name, meaning),
                    Err(_) => program.resolve(path, meaning),
                };
            }
            _ => return program.resolve(path, meaning),
        };
        *self.imports.entry(key).or_insert_with(|| program.resolve(path, meaning))
    }

    /// What a module, namespace or enum exports under that name and meaning.
    pub fn export(
        &mut self,
        owner: SymbolRef,
        name: Name,
        meaning: SymbolFlags,
    ) -> Result<SymbolRef, Cause> {
        let program = self.program;
        // The extra flag keeps these keys apart from those of imported names.
        let key = (owner, name, meaning | SymbolFlags::EXPORTED);
        *self.imports.entry(key).or_insert_with(|| program.export(owner, name, meaning))
    }

    /// The type that `name` means at the top level of `file`.
    pub fn top_level_type(&mut self, file: FileId, name: Name) -> TypeId {
        self.start_query();
        let symbol = self.module(file).lookup(ScopeId::TOP, name, SymbolFlags::TYPE);
        let found = self.program.resolve_use(
            file,
            Use { name, scope: ScopeId::TOP, symbol },
            SymbolFlags::TYPE,
        );
        found.map_or_else(TypeId::unresolved, |symbol| self.declared_type(symbol))
    }
}
