// Names do not matter, and neither does `implements`.
interface Titled { title: string }
class Film { title = ""; }
class Song { title = ""; }
type Caption = { title: string };
// yes: Film -> Titled
// yes: Film -> Song
// yes: Titled -> Caption
// yes: Caption -> Titled

// More members are fine and fewer are not, at any depth.
const album = { title: "Blue", year: 1971 };
// yes: typeof album -> Titled
// no: Titled -> typeof album
// no: { title: number } -> Titled
// yes: { readonly best: typeof album } -> { readonly best: Titled }
// no: { best: Titled } -> { best: typeof album }

// Declarations of one interface merge.
interface Track { title: string }
interface Track { seconds: number }
// no: Titled -> Track
// yes: { title: string; seconds: number } -> Track

// A mapped type can copy an interface.
type TrackCopy = { [K in keyof Track]: Track[K] };
// yes: TrackCopy -> Track
// yes: Track -> TrackCopy

// An optional property may be absent or undefined. One that merely admits undefined must be there.
interface Credits { lead: string; guest?: string }
// yes: { lead: string } -> Credits
// yes: { lead: string; guest: undefined } -> Credits
// no: { lead: string; guest: number } -> Credits
// no: { lead: string } -> { lead: string; guest: string | undefined }
// no: Credits -> { lead: string; guest: string | undefined }

// A type of optional members alone wants at least one of them.
// no: Titled -> { guest?: string }
// yes: {} -> { guest?: string }

// `readonly` forbids a write, but not an assignment to a writable type.
// unsound: { readonly title: string } -> Titled
// yes: Titled -> { readonly title: string }

// A mutable member is covariant, though only invariance would be safe.
// unsound: { best: Track } -> { best: Titled }

// A member may be a property, a method, an index, call or construct signature.
interface Player { on: boolean; play(title: string): void; (volume: number): string; new (id: string): Film }
// yes: Player -> { on: boolean }
// yes: Player -> { play(name: string): void }
// yes: Player -> (level: number) => string
// yes: Player -> new (id: string) => Titled
// no: (level: number) => string -> Player

// `this` stands for the type at hand.
interface Chainable { add(title: string): this }
class Playlist { size = 0; add(_title: string) { return this; } }
// yes: Playlist -> Chainable
// yes: ReturnType<Playlist["add"]> -> { size: number }
// no: Chainable -> { add(title: string): Playlist }

// Types that refer to themselves.
interface Folder { readonly parent: Folder | null; readonly name: string }
interface Directory { readonly parent: Directory | null; readonly name: string }
interface Numbered { readonly parent: Numbered | null; readonly name: number }
// yes: Folder -> Directory
// no: Folder -> Numbered

// yes: Titled & { seconds: number } -> Track
// yes: Track -> Titled & { seconds: number }
// yes: { kind: "a" | "b" } -> { kind: "a" } | { kind: "b" }
// no: { kind: "a" | "c" } -> { kind: "a" } | { kind: "b" }

// One part of an intersection is not checked for common properties, at any depth.
// no: (options: { guest?: string }) => void -> (track: Track) => void
// yes: (options: { guest?: string }) => void -> ((track: Track) => void) & { guest?: string } 

// A wide union is searched by its tag.
type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Key = { [D in Digit]: { digit: D; label: `${D}` } }[Digit];
// yes: { digit: 7; label: "7" } -> Key
// no: { digit: 7; label: "8" } -> Key
// no: { digit: 10; label: "7" } -> Key
