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
