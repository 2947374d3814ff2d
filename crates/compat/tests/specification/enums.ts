enum Suit { Clubs, Hearts }
enum Rank { Ace, King }
enum Side { Front = "front", Back = "back" }

// Numeric enums and `number` go both ways, but a literal must be a member's value.
// yes: Suit -> number
// yes: Suit.Hearts -> 1
// yes: 1 -> Suit
// no: 5 -> Suit

// Different enums do not mix.
// no: Rank -> Suit
// no: Rank.Ace -> Suit.Clubs
// yes: Suit -> Suit.Clubs | Suit.Hearts
// no: Suit -> Suit.Clubs

// A string enum only gives.
// yes: Side -> string
// no: "front" -> Side
// yes: keyof typeof Side -> "Front" | "Back"

// Two enums of one name are one enum where the target has each member with the same value.
namespace Older { export enum Suit { Clubs } export const enum Rank { Ace } }
namespace Shuffled { export enum Suit { Clubs, Spades, Hearts } }
// yes: Older.Suit -> Suit
// no: Suit.Clubs -> Older.Suit
// no: Suit.Clubs -> Shuffled.Suit
// no: Older.Rank -> Rank

// A mapped type keeps enum members as its keys.
// yes: { [K in keyof Record<Side, 1>]: K }[Side.Back] -> Side
// yes: Suit.Clubs -> Partial<typeof Suit>["Clubs"]
