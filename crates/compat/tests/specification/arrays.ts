interface Fruit { ripe: boolean }
interface Plum extends Fruit { stone: true }

// Arrays are covariant, which is safe only for reading.
// unsound: Plum[] -> Fruit[]
// yes: Plum[] -> readonly Fruit[]
// no: Fruit[] -> Plum[]
// no: readonly Plum[] -> Plum[]
// yes: Plum[] -> Iterable<Fruit>

// yes: [Plum, Plum] -> readonly Fruit[]
// no: Plum[] -> [Plum]
// no: [string, number] -> [string]
// no: [string, number?] -> [string, number]
// yes: [string] -> readonly [string, number?]
// yes: [string, number, number] -> readonly [string, ...number[]]
// yes: [string, string, number] -> readonly [...string[], number]
// no: [string, ...number[]] -> [...string[], number]
// yes: [...[1, 2], ...[3]] -> [1, 2, 3]
// yes: [string, number]["length"] -> 2

// A method that returns `this` keeps the brand.
// yes: [Plum] & { sorted: true } -> Fruit[] & { sorted: true }

// Spreading a mapped type over `any`, which is no list, gives `any`.
type Crated<T> = { [K in keyof T]: { content: T[K] } };
type Spread<T extends unknown[]> = [...Crated<T>];
// yes: number[] -> Spread<any>
