interface Prices { [item: string]: number }
interface Menu { tea: number; cake: number }
const menu = { tea: 2, cake: 3 };

// A literal type has an implicit index signature. An interface or class, which could gain members, has none.
class Till { total = 0; }
// yes: typeof menu -> Prices
// no: { tea: number; note: string } -> Prices
// no: Menu -> Prices
// no: Till -> Prices
// yes: Menu -> { [item: string]: any }

// An index signature promises no particular member.
// no: Prices -> Menu

// Number keys are among the string keys.
interface Shelves { [key: string]: object; [key: number]: Date }
// yes: Prices -> { [row: number]: number }
// yes: Shelves[3] -> Date
// no: Shelves["top"] -> Date
// yes: { 0: number; note: string } -> { [row: number]: number }

// Members stand beside a signature that covers them.
interface Order { [item: string]: number; total: number }
// yes: Order -> Prices
// no: Prices -> Order

// A signature of `never` forbids every property, and one of `any` admits all.
interface Nothing { [key: string]: never }
interface OpenMenu extends Menu { [key: string]: any }
// no: { tea: number } -> Nothing
// yes: {} -> Nothing
// yes: { tea: number; cake: number; note: string } -> OpenMenu

// Symbols and patterns as keys.
// yes: { "data-id": string; size: number } -> { [key: `data-${string}`]: string }
// no: { "data-id": number } -> { [key: `data-${string}`]: string }
// no: Prices[] -> { [key: symbol]: number }

// In a dictionary, the members of `Object` are keys like any other.
// yes: Prices["toString"] -> number

// An interface that shares its name with a namespace of values has an implicit signature.
interface Receipt { total: number }
namespace Receipt { export const empty = 0; }
// yes: Receipt -> Prices
// yes: { tea: number } & object -> Prices

// A computed key that is no single name adds a signature, not a member.
declare const hook: symbol;
class Kitchen { [hook](): void {} cups = 0; }
// yes: Kitchen -> { [key: symbol]: () => void }
// no: Kitchen -> Menu

// yes: Receipt extends { [key: string]: infer T } ? T : never -> number
// no: string -> Receipt extends { [key: string]: infer T } ? T : never
