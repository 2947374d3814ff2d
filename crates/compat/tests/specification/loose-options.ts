// option: strict_null_checks = false
// option: strict_function_types = false
interface Vehicle { wheels: number }
interface Truck extends Vehicle { load: number }

// Parameters are bivariant, but must still be related.
// unsound: (t: Truck) => void -> (v: Vehicle) => void
// yes: (v: Vehicle) => void -> (t: Truck) => void
// no: (id: number) => void -> (v: Vehicle) => void

// Optional, required and rest parameters are interchangeable.
// yes: (from?: number, to?: number) => void -> (from: number, to: number) => void
// yes: (...rows: number[]) => void -> (from?: number, to?: number) => void

// yes: null -> Truck
// yes: undefined -> number
// no: null -> never
// yes: string | null -> string
