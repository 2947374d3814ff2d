//! The hazards that a place has room for.

use soundcheck_symbols::{Kind, Name};

use super::Hazards;
use super::evidence::function_of;
use crate::syntax::parameters;
use crate::{Access, Global, Limit, Semantics, TypeFlags, TypeId};

#[derive(Clone, Copy, Default)]
pub(crate) struct Room {
    /// The type itself asks for a closer look, whatever the value is.
    pub(super) own: Hazards,
    /// The type was not read to its end, so the value must show the hazard.
    open: Hazards,
}

const DEPTH: u8 = Limit::TypeDepth.value() as u8;

impl FromIterator<Self> for Room {
    fn from_iter<T: IntoIterator<Item = Self>>(rooms: T) -> Self {
        rooms.into_iter().fold(Self::default(), |all, room| Self {
            own: all.own | room.own,
            open: all.open | room.open,
        })
    }
}

impl Room {
    const UNREAD: Self = Self { own: Hazards::SHARED, open: Hazards::all() };

    pub(super) fn allows(self, shown: Hazards) -> Hazards {
        self.own | self.open & shown
    }

    pub(super) fn of(sema: &mut Semantics, ty: TypeId) -> Self {
        Self::at_depth(sema, ty, 0)
    }

    fn own(own: Hazards) -> Self {
        Self { own, open: Hazards::empty() }
    }

    fn at_depth(sema: &mut Semantics, ty: TypeId, depth: u8) -> Self {
        // As in `call` and `apply`, whose parameters are those of the function that they run.
        if sema.is(ty, TypeFlags::INDEXED_ACCESS | TypeFlags::CONDITIONAL) {
            return Self::UNREAD;
        }
        let ty = sema.constraint(ty);
        let inert = TypeFlags::PRIMITIVE
            | TypeFlags::TOP
            | TypeFlags::NEVER
            | TypeFlags::PARAMETER
            | TypeFlags::NON_PRIMITIVE;
        match () {
            _ if sema.is(ty, TypeFlags::ENUM_MEMBER) && sema.is(ty, TypeFlags::NUMBER_LIKE) => {
                Self::own(Hazards::ENUM)
            }
            _ if !sema.is(ty, TypeFlags::UNION) && sema.is(ty, inert) => Self::default(),
            _ if sema.is(ty, TypeFlags::UNRESOLVED) => Self::UNREAD,
            _ => sema.memo(
                |caches| &mut caches.rooms,
                (ty, depth),
                |sema| Self::read(sema, ty, depth),
            ),
        }
    }

    fn read(sema: &mut Semantics, ty: TypeId, depth: u8) -> Self {
        if sema.is(ty, TypeFlags::UNION | TypeFlags::INTERSECTION) {
            let all = if sema.is(ty, TypeFlags::UNION) {
                sema.union_members(ty)
            } else {
                sema.intersection_members(ty)
            };
            // A constraint may lead back here.
            let of_member = |member| {
                let is_deeper = member == ty || sema.is(member, TypeFlags::VARIABLE);
                if is_deeper && depth >= DEPTH {
                    Self::UNREAD
                } else {
                    Self::at_depth(sema, member, depth + u8::from(is_deeper))
                }
            };
            let dropped = if all.len() > Limit::Family.value() {
                Hazards::OPTIONAL
            } else {
                Hazards::empty()
            };
            let room: Self = all.into_iter().map(of_member).collect();
            return Self { open: room.open - dropped, own: room.own - dropped };
        }
        if sema.is_global_type(ty, Global::Function) {
            return Self::own(Hazards::IGNORED_RESULT);
        }
        if depth > DEPTH || depth == DEPTH && sema.checker.single_call(ty).is_none() {
            return Self::UNREAD;
        }
        let inner = |sema: &mut Semantics, part| Self::at_depth(sema, part, depth + 1);
        if sema.is_collection(ty) {
            let item = sema.type_at(ty, &[Access::Item]).ok().flatten();
            return [
                item.map_or(Self::UNREAD, |item| inner(sema, item)),
                Self::own(Hazards::SHARED),
            ]
            .into_iter()
            .collect();
        }
        let declaration = sema
            .instance_of(ty)
            .map(|symbol| (symbol.file, sema.class_declaration(symbol).is_some()));
        // Another class's instance is nearly always of a subclass, which is checked where it is declared.
        if declaration.is_some_and(|(file, is_class)| is_class || !sema.is_source(file))
            && sema.checker.single_call(ty).is_none()
        {
            let is_own = declaration.is_some_and(|(file, _)| sema.is_source(file));
            let arguments = sema.type_arguments(ty);
            let varies = Self::own(if is_own && !arguments.is_empty() {
                Hazards::PARAMETERS
            } else {
                Hazards::empty()
            });
            return arguments
                .iter()
                .map(|&argument| inner(sema, argument))
                .chain([Self::UNREAD, varies])
                .collect();
        }
        // A generic interface is read once, for all its instantiations.
        if let Some(symbol) =
            sema.instance_of(ty).filter(|_| sema.checker.single_call(ty).is_none())
            && let generic = sema.named_type(symbol)
            && generic != ty
        {
            let arguments = sema.type_arguments(ty);
            let own = Self::at_depth(sema, generic, depth);
            let rooms: Vec<_> = arguments.iter().map(|&argument| inner(sema, argument)).collect();
            return rooms.into_iter().chain([own]).collect();
        }
        let (shape, mut rooms) = (sema.shape(ty), vec![]);
        // Reading all of a fluent interface costs more than it spares.
        if shape.properties.len() > Limit::Declarations.value() {
            return Self { own: Hazards::SHARED | Hazards::PARAMETERS, ..Self::UNREAD };
        }
        for call in sema.call_signatures(ty).unwrap_or_default() {
            let (result, mut own) = (sema.return_type(call), Hazards::empty());
            own.set(Hazards::PARAMETERS, !sema.signature(call).parameters.is_empty());
            own.set(
                Hazards::IGNORED_RESULT,
                sema.some_member(result, TypeFlags::VOID | TypeFlags::ANY),
            );
            let result = if depth == 0 {
                inner(sema, result)
            } else {
                Self { own: Hazards::empty(), ..Self::UNREAD }
            };
            rooms.extend([Self::own(own), result]);
        }
        for property in shape.properties.values() {
            if property.declaration.is_some_and(|member| !sema.is_source(member.file)) {
                rooms.push(Self::UNREAD);
                continue;
            }
            let optional = if property.is_optional() && depth < 2 {
                Hazards::OPTIONAL
            } else {
                Hazards::empty()
            };
            let ty = sema.property_type(property);
            rooms.extend([Self::own(Hazards::SHARED | optional), inner(sema, ty)]);
        }
        for index in &shape.indexes {
            let ty = sema.checker.force(index.value);
            rooms.extend([Self::own(Hazards::SHARED), inner(sema, ty)]);
        }
        let constructs = sema
            .checker
            .signatures(ty, crate::SignatureKind::Construct)
            .is_ok_and(|all| !all.is_empty());
        rooms.into_iter().chain(constructs.then_some(Self::UNREAD)).collect()
    }

    /// For any of the project's members of that name or, with `position`, for their arguments.
    pub(super) fn of_members(sema: &mut Semantics, name: Name, position: Option<usize>) -> Self {
        sema.memo(
            |caches| &mut caches.member_rooms,
            (name, position),
            |sema| {
                let mut rooms = Vec::new();
                for &member in sema.members_named(name) {
                    let place = match position {
                        None => Some(member),
                        Some(position) => function_of(sema, member).and_then(|function| {
                            let all = parameters(sema.module(function.file), function.node);
                            Some(function.to(*all.get(position).or(all.last())?))
                        }),
                    };
                    if let Some(
                        Kind::Parameter { annotation: Some(annotation), .. }
                        | Kind::Property { annotation: Some(annotation), .. },
                    ) = place.map(|place| sema.kind(place))
                    {
                        let ty = sema.declared_type(member.to(annotation));
                        rooms.push(Self::of(sema, ty));
                    }
                }
                rooms.into_iter().collect()
            },
        )
    }
}
