// An alias may recur through a type argument, also one that is left to its default.
type Nested = string | Iterable<Nested>;
// yes: string[][] -> Nested
// no: number[][] -> Nested

type Term = Atom | Negation;
interface Atom { name: string }
interface Negation<Of extends Term = Term> { readonly of: Of }
// yes: { of: { of: Atom } } -> Term
// no: { of: { of: number } } -> Term

// Depth alone does not make a pair hold.
type Pile<T> = T | Pile<T>[];
// no: (true | string[][])[] -> Pile<true>

// A method whose type parameter is bounded by the type at hand.
interface Copier { copy<T extends Copier>(other: T): T }
interface Cloner { copy<T extends Cloner>(other: T): T }
// yes: Copier -> Cloner
