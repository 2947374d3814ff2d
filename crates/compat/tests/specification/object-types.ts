// `Object` admits primitives, because they reach its members. `object` does not.
// yes: "tea" -> Object
// no: "tea" -> object
// no: null -> Object
// no: undefined -> object
// yes: () => void -> object
// yes: object -> Object
// yes: Object -> object

// Every object type has the members of `Object`, own or inherited alike.
// yes: Object -> { toString(): string }
// yes: {} -> Object
// yes: {} -> { toString(): string }
// yes: { cups: number } -> { cups: number; toString(): string }
// no: object -> { cups: number }

// `Object` objects to a clash with one of its members. `object` has none.
// no: { toString(): number } -> Object
// yes: { toString(): number } -> object

// An empty type admits everything but null and undefined.
interface Blank {}
// yes: { cups: number } -> Blank
// yes: 7 -> Blank
// yes: 7 -> {}
// no: null -> Blank

// A primitive has the members of its wrapper, but the wrapper is not the primitive.
// yes: string -> { readonly length: number }
// yes: string -> String
// no: String -> string
// no: string -> { cups: number }

// Inferred types.
const bare = {};
const counted = { cups: 2 };
// yes: 7 -> typeof bare
// yes: { cups: number } -> typeof counted
// no: typeof counted -> { cups: 2 }
