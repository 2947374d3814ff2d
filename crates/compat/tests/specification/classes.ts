// Instances are compared without constructors and statics.
class Lamp { watts = 0; static made = 0; constructor(_room: string) {} }
class Heater { watts = 0; constructor(_rooms: number, _fan: boolean) {} }
// yes: Lamp -> Heater
// yes: Heater -> Lamp

// Those belong to the static side.
// no: typeof Heater -> typeof Lamp
// yes: typeof Lamp -> { readonly made: number }
// yes: typeof Lamp -> new (room: string) => Heater

// A private or protected member must come from the same declaration.
class Safe { private code = 0; }
class WallSafe extends Safe {}
class Locker { private code = 0; }
// yes: WallSafe -> Safe
// yes: Safe -> WallSafe
// no: Locker -> Safe
// no: Safe -> { code: number }
// no: { code: number } -> Safe

class Meter { protected reading = 0; }
class GasMeter extends Meter {}
class Clock { protected reading = 0; }
// yes: GasMeter -> Meter
// yes: Meter -> GasMeter
// no: Clock -> Meter
// no: Meter -> Clock

class Vault { #code = 0; }
class Chest { #code = 0; }
// no: Vault -> Chest

abstract class Device { abstract start(): void; }
// no: typeof Device -> new () => Device
// yes: typeof Device -> abstract new () => Device

// An accessor is compared by what it reads.
class Dial { get level(): number { return 0; } set level(_to: number | string) {} }
// yes: Dial -> { readonly level: number }
// no: { level: string } -> Dial

// Running a mapped type backwards makes a private member public, so the class no longer fits.
// yes: Safe extends Partial<infer T> ? T : never -> never

// A subclass fits its base unless a member takes `this`, or is redeclared with another type.
class Part { id = 0; fits = (_other: this) => true; }
class Bolt extends Part { thread = 0; }
// no: Bolt -> Part
class Tool { size: number | string = 0; }
class Wrench extends Tool { override size = 0; }
// yes: Wrench -> Tool
// no: Tool -> Wrench
