// Different primitives never mix, and a literal fits its own primitive.
// no: string -> number
// no: bigint -> number
// yes: "tea" -> string
// no: string -> "tea"
// yes: 3n -> bigint
// yes: true | false -> boolean
// yes: boolean -> true | false

// `any` goes both ways, except into `never`. `unknown` only receives, and `never` only gives.
// yes: number -> any
// yes: any -> { grams: number }
// no: any -> never
// yes: null -> unknown
// no: unknown -> {}
// yes: unknown -> {} | null | undefined
// yes: never -> "tea"

// yes: undefined -> void
// no: void -> undefined
// no: null -> string
// no: null -> undefined

// Every member of a source union must fit, and one member of a target union is enough.
// yes: "tea" | "milk" -> string | number
// no: string | number -> string
// yes: string & { brand: 1 } -> string
// no: string -> string & { brand: 1 }
// yes: string & number -> never

declare const left: unique symbol;
declare const right: unique symbol;
// yes: typeof left -> symbol
// no: symbol -> typeof left
// no: typeof left -> typeof right
