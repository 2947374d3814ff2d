interface Fruit { ripe: boolean }
interface Plum extends Fruit { stone: true }

// A type argument matters only where a member uses it.
interface Label<T> {}
interface Crate<T> { readonly content: T }
// yes: Label<string> -> Label<number>
// no: Crate<string> -> Crate<number>

// Covariant, contravariant, invariant and bivariant.
interface Press<T> { readonly feed: (item: T) => void }
interface Scale<T> { readonly swap: (item: T) => T }
interface Bin<T> { drop(item: T): void }
// yes: Crate<Plum> -> Crate<Fruit>
// no: Crate<Fruit> -> Crate<Plum>
// yes: Press<Fruit> -> Press<Plum>
// no: Press<Plum> -> Press<Fruit>
// no: Scale<Plum> -> Scale<Fruit>
// no: Scale<Fruit> -> Scale<Plum>
// yes: Bin<Fruit> -> Bin<Plum>
// unsound: Bin<Plum> -> Bin<Fruit>

// Declared variance wins over structure.
interface Sealed<in out T> { readonly content: T }
// no: Sealed<Plum> -> Sealed<Fruit>

// Generic functions are compared by instantiating the source.
// yes: <T>(item: T) => T -> <U>(other: U) => U
// yes: <T>(item: T) => T -> (item: Plum) => Fruit
// no: (item: Plum) => Plum -> <T>(item: T) => T
// no: <T>(item: T) => T[] -> <U>(other: U) => U
// no: <T extends Plum>(item: T) => T -> (item: Fruit) => Fruit

// An open parameter fits its constraint, and only itself fits it.
// yes: <T extends Plum>(item: T) => T -> <T extends Plum>(item: T) => Fruit
// no: <T extends Plum>(item: T) => Plum -> <T extends Plum>(item: T) => T

// A generic that grows as it recurses.
interface Rings<T> { readonly core: T; readonly outer?: Rings<readonly T[]> }
interface Layers<T> { readonly core: T; readonly outer?: Layers<readonly T[]> }
// yes: Rings<Plum> -> Layers<Fruit>
// no: Rings<Fruit> -> Layers<Plum>
