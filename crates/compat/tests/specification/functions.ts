interface Vehicle { wheels: number }
interface Truck extends Vehicle { load: number }

// Results are covariant, and `void` accepts any.
// yes: () => Truck -> () => Vehicle
// no: () => Vehicle -> () => Truck
// yes: () => Truck -> () => void
// no: () => void -> () => Truck

// A function may ignore parameters but not demand more. Their names do not matter.
// yes: () => void -> (id: string, row: number) => void
// yes: (key: string) => void -> (id: string, row: number) => void
// no: (id: string, row: number) => void -> (id: string) => void

// Extra optional parameters are fine on either side. A required one does not take an absent argument.
// yes: (id: string, row?: number) => void -> (id: string) => void
// yes: (id: string) => void -> (id: string, row?: number) => void
// yes: (row?: number) => void -> (row: number) => void
// no: (row: number) => void -> (row?: number) => void

// A rest parameter counts as any number of parameters.
// yes: (...rows: number[]) => void -> (from: number, to: number) => void
// yes: (from?: number, to?: number) => void -> (...rows: number[]) => void
// yes: (from: number, to: string) => void -> (...anything: any[]) => void
// no: (from: number, to: string) => void -> (...rows: number[]) => void
// yes: (...both: [number, string]) => void -> (from: number, to: string) => void

// Parameters are contravariant, except those of methods.
// yes: (v: Vehicle) => void -> (t: Truck) => void
// no: (t: Truck) => void -> (v: Vehicle) => void
// unsound: { park(t: Truck): void } -> { park(v: Vehicle): void }
// no: { park(t: Truck): void } -> { park: (v: Vehicle) => void }
// no: { park(id: number): void } -> { park(v: Vehicle): void }

// The parameters of a callback are compared strictly even in a method.
// yes: { each(f: (t: Truck) => void): void } -> { each(f: (v: Vehicle) => void): void }
// no: { each(f: (v: Vehicle) => void): void } -> { each(f: (t: Truck) => void): void }

// Each overload of the target needs a match in the source.
interface Lookup { (id: number): Truck; (plate: string): Vehicle }
// yes: Lookup -> (plate: string) => Vehicle
// no: (plate: string) => Vehicle -> Lookup
// yes: (key: string | number) => Truck -> Lookup

// yes: (this: Vehicle) => void -> (this: Truck) => void
// no: (this: Truck) => void -> (this: Vehicle) => void

// yes: (v: unknown) => v is Truck -> (v: unknown) => v is Vehicle
// yes: (v: unknown) => v is Truck -> (v: unknown) => boolean
// no: (v: unknown) => boolean -> (v: unknown) => v is Truck

// yes: () => void -> Function
// no: Function -> () => void
