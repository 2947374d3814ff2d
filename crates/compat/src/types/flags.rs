bitflags::bitflags! {
    /// A type's kind, and what is true of its parts.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct TypeFlags: u64 {
        const UNRESOLVED = 1;
        const ANY = 1 << 1;
        const UNKNOWN = 1 << 2;
        const NEVER = 1 << 3;
        const VOID = 1 << 4;
        const UNDEFINED = 1 << 5;
        const NULL = 1 << 6;
        const STRING = 1 << 7;
        const NUMBER = 1 << 8;
        const BIGINT = 1 << 9;
        const SYMBOL = 1 << 10;
        const NON_PRIMITIVE = 1 << 11;
        const STRING_LITERAL = 1 << 12;
        const NUMBER_LITERAL = 1 << 13;
        const BIGINT_LITERAL = 1 << 14;
        const BOOLEAN_LITERAL = 1 << 15;
        const UNIQUE_SYMBOL = 1 << 16;
        /// Together with a literal flag, or with `COMPUTED_ENUM`.
        const ENUM_MEMBER = 1 << 17;
        const COMPUTED_ENUM = 1 << 18;
        const OBJECT = 1 << 19;
        const UNION = 1 << 20;
        const INTERSECTION = 1 << 21;
        const PARAMETER = 1 << 22;
        const KEY_OF = 1 << 23;
        const INDEXED_ACCESS = 1 << 24;
        const CONDITIONAL = 1 << 25;
        const TEMPLATE = 1 << 26;
        const STRING_MAPPING = 1 << 27;
        const NO_INFER = 1 << 28;
        /// A fresh literal or enum member.
        const FRESH = 1 << 29;

        const HAS_PARAMETERS = 1 << 32;
        /// Two types with this flag are not the same just because their ids are.
        const HAS_UNRESOLVED = 1 << 33;
        const HAS_MARKER = 1 << 34;
        /// Holds `UNINFERRED` or `ANY_FUNCTION`.
        const NON_INFERRABLE = 1 << 35;
        /// Holds the type of an object literal that is not widened yet.
        const HAS_LITERAL_OBJECT = 1 << 36;
        const HAS_LAZY = 1 << 37;
        const INHERITED = 0x3f << 32;

        const NULLABLE = Self::UNDEFINED.bits() | Self::NULL.bits();
        const VOID_LIKE = Self::UNDEFINED.bits() | Self::VOID.bits();
        const LITERAL = Self::STRING_LITERAL.bits() | Self::NUMBER_LITERAL.bits()
            | Self::BIGINT_LITERAL.bits() | Self::BOOLEAN_LITERAL.bits();
        /// Has exactly one value.
        const UNIT = Self::LITERAL.bits() | Self::ENUM_MEMBER.bits() | Self::UNIQUE_SYMBOL.bits() | Self::NULLABLE.bits();
        const STRING_LIKE = Self::STRING.bits() | Self::STRING_LITERAL.bits() | Self::TEMPLATE.bits() | Self::STRING_MAPPING.bits();
        const NUMBER_LIKE = Self::NUMBER.bits() | Self::NUMBER_LITERAL.bits() | Self::COMPUTED_ENUM.bits();
        const BIGINT_LIKE = Self::BIGINT.bits() | Self::BIGINT_LITERAL.bits();
        const SYMBOL_LIKE = Self::SYMBOL.bits() | Self::UNIQUE_SYMBOL.bits();
        const PRESENT_PRIMITIVE = Self::STRING_LIKE.bits() | Self::NUMBER_LIKE.bits() | Self::BIGINT_LIKE.bits()
            | Self::SYMBOL_LIKE.bits() | Self::BOOLEAN_LITERAL.bits();
        /// `boolean` and enums are unions, so they lack this.
        const PRIMITIVE = Self::PRESENT_PRIMITIVE.bits() | Self::NULLABLE.bits() | Self::VOID.bits();
        const TOP = Self::ANY.bits() | Self::UNKNOWN.bits();
        const COMPOUND = Self::UNION.bits() | Self::INTERSECTION.bits();
        const VARIABLE = Self::PARAMETER.bits() | Self::INDEXED_ACCESS.bits();
        /// Waits for a type argument, and may become anything.
        const OPEN = Self::VARIABLE.bits() | Self::CONDITIONAL.bits() | Self::NO_INFER.bits();
        const INSTANTIABLE = Self::OPEN.bits() | Self::KEY_OF.bits() | Self::TEMPLATE.bits() | Self::STRING_MAPPING.bits();
        const STRUCTURED = Self::OBJECT.bits() | Self::COMPOUND.bits();
    }
}
