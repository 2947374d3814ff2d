interface Ticket { seat: string; meal?: string }

// A literal written in place may have no property that the target lacks, which catches a typo.
// accepts: { seat: "4A" } -> Ticket
// rejects: { seat: "4A", gate: 7 } -> Ticket
// rejects: { seat: "4A", maal: "fish" } -> Ticket
// rejects: { meal: "fish" } -> Ticket
// rejects: [{ seat: "4A", gate: 7 }] -> Ticket[]

// A variable, an assertion, a type parameter or an index signature lets it through.
const printed = { seat: "4A", gate: 7 };
declare function checked<T extends Ticket>(ticket: T): T;
interface AnyTicket extends Ticket { [key: string]: any }
// accepts: printed -> Ticket
// accepts: { seat: "4A", gate: 7 } as Ticket -> Ticket
// accepts: checked({ seat: "4A", gate: 7 }) -> Ticket
// accepts: { seat: "4A", gate: 7 } -> AnyTicket

// An empty target takes any literal, and a signature of `never` only the empty one.
// accepts: { gate: 7 } -> {}
// accepts: {} -> { [key: string]: never }
// rejects: { gate: 7 } -> { [key: string]: never }

// A literal with methods is checked in the same way.
// rejects: { scans: 0, scan() {} } -> { scan(): void }
// rejects: { toString() { return 7; } } -> Object
// accepts: { toString() { return 7; } } -> object

// A callback takes its parameter types from the target, and may leave some out.
// accepts: () => 0 -> (ticket: Ticket, row: number) => void
// accepts: (ticket) => ticket.seat -> (ticket: Ticket, row: number) => string
// rejects: (ticket: Ticket, row: number, deck: number) => 0 -> (ticket: Ticket, row: number) => void

// `any` fits whatever it was made from.
// accepts: JSON.parse("7") -> Ticket
// accepts: Object.getPrototypeOf(printed) -> Ticket
