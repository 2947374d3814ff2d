//! The types of the standard library that the language itself relies on.

use soundcheck_symbols::{Name, SymbolFlags};

use crate::{Cause, Checker, SymbolRef, Type, TypeId};

macro_rules! globals {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Global { $($name),* }

        impl Global {
            const COUNT: usize = [$(Self::$name),*].len();

            pub fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name)),* }
            }
        }
    };
}

globals! {
    Array ReadonlyArray Object Function CallableFunction NewableFunction String Number Boolean Symbol BigInt
    RegExp Promise PromiseLike Map Set WeakMap WeakSet
    Awaited Extract Omit Record ThisType Generator AsyncGenerator IArguments ImportMeta TemplateStringsArray
}

#[derive(Default)]
pub(super) struct Globals {
    symbols: [Option<Result<SymbolRef, Cause>>; Global::COUNT],
    /// Those without type parameters.
    types: [Option<TypeId>; Global::COUNT],
}

impl Checker<'_> {
    pub fn global_symbol(&mut self, global: Global) -> Result<SymbolRef, Cause> {
        let program = self.program;
        *self.types.globals.symbols[global as usize]
            .get_or_insert_with(|| program.global(Name::new(global.name()), SymbolFlags::TYPE))
    }

    pub fn global_type(&mut self, global: Global, arguments: &[TypeId]) -> TypeId {
        if let Some(known) = self.types.globals.types[global as usize] {
            return known;
        }
        let ty = self
            .global_symbol(global)
            .map_or_else(TypeId::unresolved, |symbol| self.apply_symbol(symbol, arguments));
        if matches!(self.get(ty), Type::Reference { arguments, .. } if self.slice(arguments).is_empty())
        {
            self.types.globals.types[global as usize] = Some(ty);
        }
        ty
    }

    /// Whether the type is a reference to that interface.
    pub fn is_global_type(&mut self, ty: TypeId, global: Global) -> bool {
        matches!(self.get(ty), Type::Reference { target, .. } if self.global_symbol(global) == Ok(target))
    }

    pub fn array_of(&mut self, element: TypeId, readonly: bool) -> TypeId {
        match self.global_symbol(if readonly { Global::ReadonlyArray } else { Global::Array }) {
            Ok(target) => self.reference(target, &[element]),
            Err(cause) => TypeId::unresolved(cause),
        }
    }

    pub fn is_array(&mut self, ty: TypeId) -> bool {
        self.is_global_type(ty, Global::Array) || self.is_global_type(ty, Global::ReadonlyArray)
    }

    pub fn is_tuple(&self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Tuple { .. })
    }

    pub fn is_array_or_tuple(&mut self, ty: TypeId) -> bool {
        self.is_tuple(ty) || self.is_array(ty)
    }

    /// A `readonly` array or tuple.
    pub fn is_readonly_list(&mut self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Tuple { readonly: true, .. })
            || self.is_global_type(ty, Global::ReadonlyArray)
    }

    pub fn array_element(&mut self, ty: TypeId) -> Option<TypeId> {
        if self.is_array(ty) { self.type_arguments(ty).first().copied() } else { None }
    }
}
