//! Recognizes calls of library functions, whose code is not in sight.
//!
//! A name only selects the rows of the table that may apply. Which one does is decided by where the
//! callee is declared, so a project's own `push` or `then` is never taken for the library's.

mod table;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soundcheck_symbols::{Imported, Kind, Name, NodeId, SymbolFlags};

use self::table::{
    GLOBAL_OBJECTS, HIDE_THEIR_DATA, MAPS, NEED_NO_RECEIVER, NEED_RECEIVER, Owner, ROWS, Row, SETS,
    SHOW_THEIR_DATA,
};
use crate::syntax::local_symbol;
use crate::{NodeRef, PropertyKey, Semantics, SignatureKind, SymbolRef, TypeId};

/// How a call's result relates to what the call is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Other,
    Receiver,
    /// One of the receiver's items.
    Item,
    /// A new collection of the receiver's items.
    Copy,
    /// A new collection of what the callback returns.
    Results,
    /// The first argument, or a wrapper that behaves like it.
    Argument,
    /// A new collection of the first argument's items.
    ArgumentCopy,
    /// The keys, values or entries of the first argument.
    Keys,
    Values,
    Entries,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Effects: u64 {
        /// The result is taken out of the receiver.
        const REMOVES = 1;
        /// The callback's result is tested for truth.
        const TESTS = 1 << 1;
        /// The result is an index, or `-1`.
        const SEARCHES = 1 << 2;
        const MAY_BE_EMPTY = 1 << 3;
        /// The result has a first item, and perhaps no other.
        const SPLITS = 1 << 40;
        /// The first argument is a position, and a negative one counts from the end.
        const COUNTS_BACK = 1 << 41;
        /// The first argument is tested for truth.
        const TESTS_ARGUMENT = 1 << 42;
        /// The result is made of the first argument's text or own properties, whatever its type.
        const CONVERTS = 1 << 43;
        /// The result also has the arguments as items.
        const APPENDS = 1 << 44;
        /// The callback runs once for each item, and nothing waits for it.
        const LOOPS = 1 << 4;
        /// The second argument is the first that the callback gets.
        const ACCUMULATES = 1 << 5;
        /// The arguments are only compared with what the receiver holds.
        const LOOKS_UP = 1 << 6;
        /// The first argument becomes a key of the receiver.
        const ADDS_KEY = 1 << 7;
        /// The other arguments' properties are copied to the first.
        const MERGES = 1 << 8;
        const FREEZES = 1 << 9;
        const SETS_PROTOTYPE = 1 << 10;
        /// The declared result says nothing of the value.
        const UNCHECKED = 1 << 11;
        /// The result is data from outside the program.
        const PARSES = 1 << 12;
        /// The receiver, a function, gets its `this` from the first argument.
        const SETS_THIS = 1 << 13;
        /// The receiver is called with the other arguments.
        const INVOKES = 1 << 14;
        /// Binds the receiver, or else the methods of the first argument.
        const BINDS = 1 << 15;
        /// Waits for the promises that it is given, and for those that its callbacks return.
        const CHAINS = 1 << 16;
        const CATCHES = 1 << 17;
        const REJECTS = 1 << 18;
        /// It reads from the network or the disk, so it rejects now and then.
        const MAY_REJECT = 1 << 25;
        /// The result is whatever number its argument spells.
        const READS_NUMBER = 1 << 26;
        const RUNS_EXECUTOR = 1 << 19;
        /// The callback runs later.
        const DEFERS = 1 << 20;
        const IS_TIMER = 1 << 21;
        /// The callback is called with the receiver as `this`.
        const LISTENS = 1 << 22;
        /// A function among the arguments is looked at, and not called.
        const INSPECTS = 1 << 23;
        /// Redefines the members of the first argument that the second lists.
        const ANNOTATES = 1 << 24;
        /// Keeps a callback that was deferred from running.
        const CANCELS = 1 << 30;
        /// Tests whether an object has a key: the receiver, or else the first argument.
        const HAS_KEY = 1 << 31;
    }
}

/// A call or `new` of a function that the table knows.
#[derive(Clone, Copy)]
pub struct LibraryCall<'p> {
    pub receiver: Option<NodeId>,
    pub arguments: &'p [NodeId],
    pub returns: Returns,
    pub effects: Effects,
    /// The arguments that become items of the receiver.
    pub stored: &'p [NodeId],
    /// The parameters of the first argument, a callback, that get the receiver's items.
    pub item_parameters: &'static [usize],
}

/// What a method of the standard library needs as `this`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    /// The object that it was read from.
    Own,
    /// The global object, or none at all.
    Global,
}

static ROWS_BY_NAME: LazyLock<FxHashMap<Name, SmallVec<[&'static Row; 2]>>> = LazyLock::new(|| {
    let mut by_name = FxHashMap::<_, SmallVec<_>>::default();
    for row in ROWS {
        row.names.split(' ').for_each(|name| by_name.entry(Name::new(name)).or_default().push(row));
    }
    by_name
});

fn rows_named(name: Name) -> &'static [&'static Row] {
    ROWS_BY_NAME.get(&name).map_or(&[], |rows| rows)
}

/// The effects of all library functions of that name, if there are any such functions.
pub(crate) fn effects_by_name(name: Name) -> Option<Effects> {
    rows_named(name).iter().map(|row| row.effects).reduce(Effects::union)
}

/// Whether some library function has that name and one of these effects.
pub fn may_have_effect(name: Name, effects: Effects) -> bool {
    effects_by_name(name).is_some_and(|all| all.intersects(effects))
}

/// Whether some library function of that name hands items to a callback.
pub fn may_visit_items(name: Name) -> bool {
    rows_named(name).iter().any(|row| row.items.contains(&0))
}

pub(crate) fn may_return_argument(name: Name) -> bool {
    rows_named(name).iter().any(|row| {
        matches!(row.returns, Returns::Argument | Returns::ArgumentCopy | Returns::Results)
    })
}

/// Whether some library function of that name stores an argument, or passes it on.
pub(crate) fn may_keep_argument(name: Name) -> bool {
    let passes_on = Effects::INVOKES | Effects::ACCUMULATES;
    rows_named(name).iter().any(|row| row.stores.1 > 0 || row.effects.intersects(passes_on))
}

impl<'p> Semantics<'_, 'p> {
    pub fn library_call(&mut self, call: NodeRef) -> Option<LibraryCall<'p>> {
        self.library_call_where(call, |_| true)
    }

    /// Whether a node is a library call with one of these effects. This needs no types unless the
    /// callee's name is that of such a function.
    pub fn has_effect(&mut self, call: NodeRef, effects: Effects) -> bool {
        self.library_call_where(call, |row| row.effects.intersects(effects)).is_some()
    }

    /// The same for a function that is only named, as it is before `.call`.
    pub fn callee_has_effect(&mut self, callee: NodeRef, effects: Effects) -> bool {
        self.row_of(callee, |row| row.effects.intersects(effects)).is_some()
    }

    /// What a decorator that is no call does to the class or member that it stands on.
    pub fn decorator_effects(&mut self, decorator: NodeRef) -> Effects {
        self.row_of(decorator, |_| true).map_or(Effects::empty(), |row| row.effects)
    }

    fn library_call_where(
        &mut self,
        call: NodeRef,
        is_wanted: impl Fn(&Row) -> bool,
    ) -> Option<LibraryCall<'p>> {
        let module = self.module(call.file);
        let (Kind::Call { callee, arguments, .. } | Kind::New { callee, arguments, .. }) =
            module.kind(call.node)
        else {
            return None;
        };
        let (callee, arguments) = (call.to(callee), module.list(arguments));
        let row = self.row_of(callee, is_wanted)?;
        let receiver = match module.kind(callee.node) {
            Kind::Member { object, .. } => Some(object),
            _ => None,
        };
        let (start, end) = row.stores;
        let stored = arguments.get(start..end.min(arguments.len())).unwrap_or_default();
        // With a second argument, `Array.from` maps its items.
        let is_mapped = row.returns == Returns::ArgumentCopy && arguments.len() > 1;
        let returns = if is_mapped { Returns::Other } else { row.returns };
        let (effects, item_parameters) = (row.effects, row.items);
        Some(LibraryCall { receiver, arguments, returns, effects, stored, item_parameters })
    }

    fn row_of(
        &mut self,
        callee: NodeRef,
        is_wanted: impl Fn(&Row) -> bool,
    ) -> Option<&'static Row> {
        let import = self.imported_name(callee);
        let rows = ROWS_BY_NAME.get(&import.map(|(_, name)| name).or(self.name(callee))?)?;
        rows.iter().filter(|row| is_wanted(row)).copied().find(|row| match row.owner {
            Owner::Interfaces(names) => {
                self.library_owner(callee).is_some_and(|owner| names.contains(&owner.as_str()))
            }
            Owner::Global => self.is_global_function(callee),
            Owner::Packages(names) => {
                import.is_some_and(|(package, _)| names.contains(&package.as_str()))
            }
            Owner::Foreign => self.implementation(callee).is_none(),
        })
    }

    /// The specifier and the exported name behind `name` or `namespace.name`.
    fn imported_name(&self, callee: NodeRef) -> Option<(Name, Name)> {
        let module = self.module(callee.file);
        let (root, member) = match module.kind(callee.node) {
            Kind::Member { object, name, .. } => (object, Some(name)),
            _ => (callee.node, None),
        };
        let declaration = *module.symbol(local_symbol(module, root)?).declarations.first()?;
        match (module.kind(declaration), member) {
            (Kind::Import { specifier, imported: Imported::Named(name) }, None)
            | (
                Kind::Import { specifier, imported: Imported::Default | Imported::Namespace },
                Some(name),
            ) => Some((specifier, name)),
            _ => None,
        }
    }

    /// The interface of the standard library that declares the member which `access` reads.
    fn library_owner(&mut self, access: NodeRef) -> Option<Name> {
        let Kind::Member { object, name, .. } = self.kind(access) else { return None };
        let ty = self.type_of(access.to(object));
        let ty = self.non_nullable(ty);
        let owner = match self.property(ty, PropertyKey::Name(name)).found() {
            Some(member) => self.parent(member.declaration?)?,
            // The built-in library lists fewer members than its types have.
            None => {
                let apparent = self.checker.apparent(ty);
                self.declaration_of(apparent)?
            }
        };
        self.name(owner).filter(|_| self.is_library(owner.file))
    }

    fn is_global_function(&mut self, callee: NodeRef) -> bool {
        match (self.resolve(callee, SymbolFlags::VALUE), self.kind(callee)) {
            (Ok(symbol), _) => {
                !self.is_source(symbol.file)
                    && self.is_global(symbol, self.symbol_name(symbol).as_str())
            }
            (Err(_), Kind::Ident(used)) => used.symbol.is_none(),
            (Err(_), _) => {
                let member = self.accessed_property(callee).and_then(|member| member.declaration);
                member
                    .is_some_and(|member| self.receiver_of(member, None) == Some(Receiver::Global))
            }
        }
    }

    /// What a method or global function of the standard library needs as `this`, when it is read
    /// from an object of type `object`.
    pub fn receiver_of(&mut self, function: NodeRef, object: Option<TypeId>) -> Option<Receiver> {
        let name = self.name(function).filter(|_| self.is_library(function.file))?;
        let owner = self.parent(function)?;
        let Some(interface) = self.name(owner) else {
            let is_global = matches!(self.kind(owner), Kind::Root(_));
            // The DOM declares each method of the global object as a function too.
            let is_method = |window: &&str| {
                let window = self.checker.program.global(Name::new(window), SymbolFlags::TYPE);
                window.is_ok_and(|window| {
                    let window = self.named_type(window);
                    self.declared_property(window, PropertyKey::Name(name)).found().is_some()
                })
            };
            return (is_global && GLOBAL_OBJECTS.iter().any(is_method)).then_some(Receiver::Global);
        };
        let object = object.and_then(|object| self.declaration_of(object));
        let owners = [Some(owner), object.filter(|object| self.is_library(object.file))];
        if GLOBAL_OBJECTS.contains(&interface.as_str()) {
            return Some(Receiver::Global);
        }
        let is_exempt = |&(class, method): &(&str, Option<&str>)| {
            interface == class && method.is_none_or(|method| name == method)
        };
        let needs_own = !NEED_NO_RECEIVER.iter().any(is_exempt)
            && (NEED_RECEIVER.contains(&interface.as_str())
                || owners.into_iter().flatten().any(|owner| self.is_library_class(owner)));
        needs_own.then_some(Receiver::Own)
    }

    /// Whether an interface of the standard library has a constructor of the same name.
    pub fn is_library_class(&mut self, interface: NodeRef) -> bool {
        let symbol = self.declared_symbol(interface).filter(|_| self.is_library(interface.file));
        symbol.is_some_and(|symbol| {
            self.symbol_flags(symbol).contains(SymbolFlags::VARIABLE) && {
                let value = self.checker.type_of_symbol(symbol);
                let constructors = self.checker.signatures(value, SignatureKind::Construct);
                constructors.is_ok_and(|all| !all.is_empty())
            }
        })
    }

    /// Whether the instances of a class or interface of the platform keep their data out of reach
    /// of a spread, behind accessors and methods.
    pub fn hides_its_data(&mut self, class: SymbolRef) -> bool {
        let name = self.symbol_name(class).as_str();
        if self.is_source(class.file) || !self.is_global(class, name) {
            return false;
        }
        HIDE_THEIR_DATA.contains(&name)
            || !SHOW_THEIR_DATA.contains(&name)
                && self.type_declarations(class).into_iter().any(|own| self.is_library_class(own))
                && {
                    let instance = self.named_type(class);
                    self.shape(instance).indexes.is_empty()
                }
    }

    /// The type arguments of a `Map`, a `Set`, or one of their weak or read-only kin.
    pub fn collection_arguments(&mut self, ty: TypeId) -> SmallVec<[TypeId; 2]> {
        let library = self.instance_of(ty).filter(|symbol| self.is_library(symbol.file));
        let count = match library.map(|symbol| self.symbol_name(symbol).as_str()) {
            Some(name) if MAPS.contains(&name) => 2,
            Some(name) if SETS.contains(&name) => 1,
            _ => return SmallVec::new(),
        };
        self.type_arguments(ty).iter().copied().take(count).collect()
    }

    pub fn is_collection(&mut self, ty: TypeId) -> bool {
        self.checker.is_array_or_tuple(ty) || !self.collection_arguments(ty).is_empty()
    }
}
