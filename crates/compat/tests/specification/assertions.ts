// An assertion needs only an overlap, in either direction.
interface Fruit { ripe: boolean }
interface Plum extends Fruit { stone: true }
// casts: Fruit -> Plum
// casts: Plum -> Fruit
// casts: string | number -> number | boolean
// casts: { ripe?: boolean; size: 1 } -> { ripe: boolean; size: number }
// casts: unknown -> Plum
// never casts: string -> number
// never casts: Fruit -> { size: number }
// never casts: Fruit[] -> string[]
// casts: readonly Uppercase<string>[] -> readonly "tea"[]
