// The type language, as families of similar forms. A near miss swaps one form for another of its family.
// `$T1` is a slot for another type, whose sort the letter gives. Forms of one family share their slots.
const forms = (text) => text.split(/\s+;;\s+/).map((form) => form.trim());

const STRINGS = forms(`string ;; "a" ;; "b" ;; "A" ;; "" ;; "a-b" ;; "1" ;; "1.5" ;; "on" ;; "a" | "b" ;; Mode ;; Mode.On ;; string & {}`);
const KEYS = forms(`"a" ;; "b" ;; "a" | "b" ;; "name" ;; "a" | "c" ;; string ;; number ;; symbol ;; 0 ;; 0 | 1 ;; never ;;
  PropertyKey ;; Mode ;; Color ;; typeof first ;; \`a\${string}\``);

const NAMED_OBJECTS = [
  forms(`Animal ;; Dog ;; Cat ;; Puppy ;; Named ;; Dog | Cat ;; Dog & Cat ;; Kennel["resident"]`),
  forms(`{} ;; object ;; Object ;; Empty ;; Weak ;; Merged ;; Bag ;; Function ;; Record<string, unknown> ;; Record<string, any> ;; Record<string, never>`),
  forms(`Base ;; Derived ;; Lookalike ;; Singleton ;; { id: number } ;; Shape ;; Square`),
  forms(`Secret ;; SecretChild ;; OtherSecret ;; Guarded ;; GuardedChild ;; Opened ;; { key: string; id: number } ;; Secret & OtherSecret ;; Secret | Guarded`),
  forms(`Hashed ;; HashedChild ;; OtherHashed ;; { id: number }`),
  forms(`Fluent ;; MoreFluent ;; { chain(): Fluent } ;; { chain(): MoreFluent } ;; Fluent & Animal ;; Linked ;; MoreLinked ;; Linked & Animal`),
  forms(`Gauge ;; { level: number } ;; { level: number | string } ;; { readonly level: number } ;; { level: 1 }`),
  forms(`Receipt ;; typeof Receipt ;; { total: number } ;; Record<string, number> ;; Record<string, unknown> ;; Hooked ;; { [key: symbol]: unknown } ;; InstanceType<typeof Stamped> ;; Base`),
  forms(`Checked ;; Rechecked ;; { isDog(): boolean } ;; Overloaded ;; { read(key: string): string } ;; { read(key: string | number): string | number } ;; Required<Checked>`),
  forms(`typeof settings ;; typeof frozen ;; { host: string; port: number } ;; { tags: string[] } ;; { tags: readonly string[] } ;; { [key: string]: unknown }`),
  forms(`typeof Color ;; typeof Mode ;; typeof Other ;; typeof Other.Color ;; { Red: number } ;; { [key: number]: string } ;; Record<string, string | number>`),
  forms(`Figure ;; { kind: "circle"; radius: number } ;; { kind: "circle" | "square"; radius: number; side: number } ;; { kind: string } ;;
    Figure & { kind: "circle" } ;; Extract<Figure, { kind: "square" }>`),
  forms(`Error ;; TypeError ;; Date ;; RegExp ;; { message: string; name: string } ;; String ;; Number ;; Boolean ;; { length: number } ;; { toString(): string }`),
  forms(`Event ;; MouseEvent ;; EventTarget ;; Element ;; HTMLElement ;; HTMLInputElement ;; AbortSignal ;; URL`),
  forms(`Uint8Array ;; Uint8Array<ArrayBuffer> ;; Int8Array ;; ArrayBuffer ;; ArrayBufferView ;; ArrayLike<number> ;; Buffer ;; NodeJS.ProcessEnv`),
];

const CLASS_SIDES = forms(`typeof Base ;; typeof Derived ;; typeof Lookalike ;; typeof Shape ;; typeof Square ;; typeof Singleton ;; typeof Extensible ;;
  typeof Cell ;; typeof Cell<number> ;; typeof TextCell ;; new () => Base ;; abstract new () => object ;; new (...args: any[]) => any ;; { count: number } ;; { prototype: Base }`);

const NAMED_FUNCTIONS = forms(`typeof parse ;; typeof identity ;; typeof identity<string> ;; typeof withDefault ;; (text: string) => number ;;
  (text: string) => string ;; () => void ;; (...args: any[]) => any ;; (...args: never) => unknown ;; (...args: unknown[]) => void`);

/** Forms without slots, by sort. */
export const LEAVES = {
  T: [
    forms(`string ;; number ;; boolean ;; "a" ;; 1 ;; true ;; string | number ;; string | undefined ;; unknown ;; any ;; never`),
    forms(`string ;; "a" ;; "a" | "b" ;; string | null ;; string | number ;; Animal ;; Dog`),
    forms(`number ;; 0 ;; 1 ;; -1 ;; 7 ;; 0 | 1 | 2 ;; bigint ;; 1n ;; typeof counter ;; Color ;; Color.Red ;; Size`),
    forms(`null ;; undefined ;; void ;; never ;; unknown ;; any ;; {} ;; {} | null | undefined ;; object`),
    forms(`boolean ;; true ;; false ;; true | undefined ;; Boolean`),
    forms(`Color ;; Color.Red ;; Color.Red | Color.Green ;; Color.Red | Color.Green | Color.Blue ;; Other.Color ;; Other.Color.Red ;; Size ;; Size.Large ;;
      Only ;; Only.One ;; Computed ;; Computed.B ;; Inline ;; Ambient ;; Mixed ;; number ;; 0 ;; 2`),
    forms(`Mode ;; Mode.On ;; Other.Mode ;; Mixed ;; Mixed.All ;; "on" ;; string ;; \`\${Mode}\` ;; keyof typeof Mode ;; typeof greeting`),
    forms(`symbol ;; typeof first ;; typeof second ;; typeof first | typeof second ;; PropertyKey ;; Symbol`),
    forms(`Json ;; Json[] ;; Named ;; Animal ;; typeof settings ;; Tree<string> ;; string[][] ;; Bag`),
    NAMED_OBJECTS[0],
  ],
  O: NAMED_OBJECTS,
  K: [KEYS],
  S: [STRINGS, forms(`string ;; number ;; bigint ;; boolean ;; 1 ;; null ;; "a" ;; any`)],
  A: [forms(`[] ;; [string] ;; [string, number] ;; [string, number?] ;; [string, ...number[]] ;; string[] ;; readonly string[] ;; any[] ;; unknown[] ;; never[]`)],
  F: [NAMED_FUNCTIONS],
  C: [CLASS_SIDES],
  M: [forms(`a: string ;; a?: string ;; b: number ;; b?: number ;; c: boolean ;; name: string ;; 0: string`)],
  P: [forms(`a: string ;; a?: string ;; a: string, b: number ;; a: Animal ;; a: Dog ;; ...rest: any[]`)],
};

/** Forms with slots, by sort: any Type, Object, Key, String part, Array, Function, Constructor, Member, Parameters. */
export const BRANCHES = {
  T: [
    ...["$O1", "$O1", "$O1", "$O1", "$A1", "$A1", "$F1", "$F1", "$F1", "$C1", "$S1", "$K1"].map((slot) => [slot]),
    forms(`$T1 | $T2 ;; $T2 | $T1 ;; $T1 ;; $T1 | $T2 | $T3 ;; $T1 | undefined ;; $T1 | null ;; Maybe<$T1> ;; $T1 & $T2`),
    forms(`$T1 & $T2 ;; $T2 & $T1 ;; $T1 & {} ;; NonNullable<$T1> ;; $T1 ;; Brand<$T1, "x"> ;; Brand<$T1, "y"> ;; ($T1 | $T2) & $T3 ;; $T1 & object`),
    forms(`Exclude<$T1 | $T2, $T2> ;; Extract<$T1 | $T2, $T2> ;; Exclude<$T1, undefined> ;; Extract<$T1, object> ;; $T1 ;; NoInfer<$T1>`),
    forms(`$T1 extends $T2 ? $T3 : $T4 ;; $T2 extends $T1 ? $T3 : $T4 ;; [$T1] extends [$T2] ? $T3 : $T4 ;; $T3 ;; $T4 ;; $T3 | $T4`),
    forms(`Each<$T1> ;; $T1[] ;; Each<$T1 | $T2> ;; ($T1 | $T2)[] ;; Tree<$T1>`),
    forms(`Same<$T1, $T1> ;; Same<$T1, $T2> ;; IsNever<$T1> ;; IsNever<$T1 & $T2> ;; true ;; false`),
    forms(`AllOf<$O1 | $O2> ;; $O1 & $O2 ;; $O1 | $O2`),
    forms(`Unbox<Box<$T1>> ;; Unbox<{ value: $T1; other: 1 }> ;; Unbox<$T1> ;; Awaited<Promise<$T1>> ;; Awaited<PromiseLike<Promise<$T1>>> ;; Awaited<$T1> ;; $T1`),
    forms(`ElementOf<$A1> ;; Head<$A1> ;; Last<$A1> ;; $A1[number] ;; $A1[0] ;; $A1["length"]`),
    forms(`ReturnType<$F1> ;; Parameters<$F1>[0] ;; ThisParameterType<$F1> ;; $F1 extends (a: infer X) => infer Y ? [X, Y] : never ;;
      $F1 extends (a: any) => a is infer X ? X : never`),
    forms(`{ a: $T1; b: $T2 } extends { a: infer X; b: infer X } ? X : never ;; $T1 | $T2 ;; $T1 & $T2 ;;
      { a: Handler<$T1>; b: Handler<$T2> } extends { a: Handler<infer X>; b: Handler<infer X> } ? X : never ;; [$T1] extends [infer X extends string] ? X : $T2`),
    forms(`InstanceType<$C1> ;; ConstructorParameters<$C1> ;; $C1 extends { prototype: infer X } ? X : never`),
    forms(`{ a: $T1; b?: $T2 }["a"] ;; { a: $T1; b?: $T2 }["b"] ;; { a: $T1; b?: $T2 }["a" | "b"] ;; Record<string, $T1>["a"] ;; $T1 ;; $T2 ;; $T2 | undefined`),
    forms(`$O1[keyof $O1] ;; Required<$O1>[keyof $O1] ;; Partial<$O1>[keyof $O1] ;; $O1[$K1]`),
    forms(`$F1 & $O1 ;; $F1 & Weak ;; $F1 ;; $A1 & $O1 ;; Brand<$A1, "x"> ;; $A1 ;; $C1 & $C2 ;; $O1 & Record<string, $T1> ;; $S1 & Weak`),
    forms(`$O1 extends { [key: string]: infer X } ? X : never ;; $O1 extends Record<infer X, infer Y> ? [X, Y] : never ;; $O1 extends Partial<infer X> ? X : never ;;
      $O1 extends Boxed<infer X> ? X : never ;; $O1 extends { a?: infer X } ? X : never ;; $O1 extends Iterable<infer X> ? X : never ;; $O1 extends Box<infer X> | Sink<infer X> ? X : never`),
    forms(`$A1 extends [infer X, infer Y] ? [Y, X] : never ;; $A1 extends [infer X, (infer Y)?] ? [Y, X] : never ;; $A1 extends [...infer X, infer Y] ? [Y, X] : never ;;
      $A1 extends readonly [(infer X)?, ...infer Y] ? [Y, X] : never ;; $A1 extends [infer X, ...(infer Y)[]] ? [Y, X] : never ;; $A1 extends ArrayLike<infer X> ? X : never ;; keyof $A1`),
    forms(`$T1 extends (infer X)[] | infer X ? X : never ;; $T1 extends infer X | undefined ? X : never ;; $T1 extends infer X & $T2 ? X : never ;;
      $T1 extends infer X extends $T2 ? X : never ;; $T1 extends Maybe<infer X> ? X : never ;; $T1 extends Tree<infer X> ? X : never ;; $T1`),
    forms(`$F1 extends (...all: infer X) => void ? X : never ;; $F1 extends (a: any, ...all: infer X) => void ? X : never ;; $F1 extends { (a: infer X): any; (a: infer Y): any } ? [X, Y] : never ;;
      $F1 extends (this: infer X, a: infer Y) => any ? [X, Y] : never ;; Parameters<$F1> ;; $F1["length"] ;; keyof $F1`),
    forms(`Partial<$T1> ;; Required<$T1> ;; Readonly<$T1> ;; DeepPartial<$T1> ;; keyof $T1 ;; Omit<$T1, "a"> ;; $T1[keyof $T1] ;; Nullable<$T1> ;; $T1`),
  ],
  O: [
    ...Array(3).fill(forms(`{ $M1 } ;; { $M1; $M2 } ;; { $M2; $M1 } ;; { $M1; $M2; $M3 } ;; { $M1 } & { $M2 } ;; { $M1 } | { $M2 }`)),
    forms(`{ [key: string]: $T1 } ;; { [key: number]: $T1 } ;; { [key: symbol]: $T1 } ;; { readonly [key: string]: $T1 } ;; { [key: \`a\${string}\`]: $T1 } ;;
      Record<$K1, $T1> ;; Partial<Record<$K1, $T1>> ;; { a: $T1 } ;; { a?: $T1 } ;; { a: $T1; 0: $T2 } ;; Box<$T1> ;; Wrapped<$T1> ;; $T1[] ;; { a: $T1 } & { b: $T2 }`),
    forms(`Box<$T1> ;; Wrapped<$T1> ;; Cell<$T1> ;; InOut<$T1> ;; Functor<$T1> ;; Readonly<Box<$T1>> ;; Pair<$T1> ;; Pair<$T1, $T2> ;; Kennel<$T1> ;; Phantom<$T1>`),
    forms(`Source<$T1> ;; Sink<$T1> ;; MethodSink<$T1> ;; Slot<$T1> ;; Out<$T1> ;; In<$T1> ;; Emitter<$T1>`),
    forms(`List<$T1> ;; Chain<$T1> ;; Nest<$T1> ;; Burrow<$T1> ;; { head: $T1; tail: null }`),
    forms(`Promise<$T1> ;; PromiseLike<$T1> ;; Set<$T1> ;; ReadonlySet<$T1> ;; Map<$T2, $T1> ;; ReadonlyMap<$T2, $T1> ;; WeakMap<$O1, $T1>`),
    forms(`Iterable<$T1> ;; Iterator<$T1> ;; IterableIterator<$T1> ;; Generator<$T1, $T2> ;; ArrayIterator<$T1> ;; AsyncIterable<$T1> ;; AsyncGenerator<$T1> ;;
      Iterator<$T1, $T2> ;; IteratorResult<$T1, $T2> ;; Set<$T1> ;; $T1[]`),
    forms(`Result<$T1, $T2> ;; Result<$T1> ;; { ok: true; value: $T1 } ;; { ok: boolean; value: $T1; error: $T2 } ;; { ok: boolean; value: $T1 } ;;
      { ok?: true; value: $T1 } | { ok: false; error: $T2 } ;; { ok: true | undefined; value: $T1 } ;; Result<$T1, $T2> & { ok: true }`),
    forms(`{ a: $T1 | $T2 } ;; { a: $T1 } | { a: $T2 } ;; [$T1 | $T2] ;; [$T1] | [$T2] ;; { a?: $T1 } ;; { a: $T1 } | { a?: undefined }`),
    forms(`$O1 ;; Partial<$O1> ;; Required<$O1> ;; Readonly<$O1> ;; Mutable<$O1> ;; Nullable<$O1> ;; Simplify<$O1> ;; DeepReadonly<$O1> ;; DeepPartial<$O1> ;; Boxed<$O1>`),
    forms(`$O1 ;; Pick<$O1, keyof $O1> ;; Omit<$O1, $K1> ;; Pick<$O1, $K1 & keyof $O1> ;; PickByValue<$O1, $T1> ;; Getters<$O1> ;; Record<keyof $O1, $T1>`),
    forms(`{ [X in $K1]: $T1 } ;; { [X in $K1]?: $T1 } ;; { readonly [X in $K1]: X } ;; { [X in $K1 as Exclude<X, "a">]: $T1 } ;;
      { [X in $K1 as \`a\${X & string}\`]: $T1 } ;; { [X in $K1 as "a"]: X } ;; Record<$K1, $T1>`),
    forms(`$O1 & $O2 ;; $O1 | $O2 ;; $O1 ;; $O2 & $O1 ;; Simplify<$O1 & $O2> ;; $O1 & Weak`),
  ],
  K: [forms(`keyof $O1 ;; keyof ($O1 | $O2) ;; keyof ($O1 & $O2) ;; keyof $O1 & string ;; OptionalKeys<$O1> ;; keyof Partial<$O1> ;; Exclude<keyof $O1, $K1> ;; $K1`)],
  S: [
    forms(`\`\${$S1}\` ;; \`a\${$S1}\` ;; \`\${$S1}b\` ;; \`\${$S1}-\${$S2}\` ;; \`a-\${$S2}\` ;; \`\${$S1}\${$S2}\` ;; $S1 ;; "a-b" ;; "a1" ;; "1-1"`),
    forms(`Uppercase<$S1> ;; Lowercase<$S1> ;; Capitalize<$S1> ;; Uncapitalize<$S1> ;; $S1 ;; "A" ;; "a"`),
    forms(`FirstLetter<$S1> ;; Split<$S1>[number] ;; ToNumber<$S1> ;; $S1 & $S2 ;; $S1 | $S2`),
  ],
  A: [
    forms(`$T1[] ;; readonly $T1[] ;; Array<$T1> ;; ReadonlyArray<$T1> ;; [$T1] ;; [$T1, ...$T1[]] ;; [$T1?] ;; Stack<$T1> ;; [...$T1[]]`),
    forms(`[$T1, $T2] ;; readonly [$T1, $T2] ;; [$T1, $T2?] ;; [$T1?, $T2?] ;; [a: $T1, b: $T2] ;; [$T1] ;; [$T1, $T2, $T3] ;; [$T1, ...$T2[]] ;;
      [...$T1[], $T2] ;; [$T1, ...$T3[], $T2] ;; ($T1 | $T2)[] ;; [$T1, $T2 | undefined]`),
    forms(`[...$A1] ;; [$T1, ...$A1] ;; [...$A1, $T1] ;; [...$A1, ...$A2] ;; readonly [...$A1] ;; $A1`),
    forms(`$A1 ;; Tail<$A1> ;; Reverse<$A1> ;; Partial<$A1> ;; Required<$A1> ;; Readonly<$A1> ;; Mutable<$A1> ;; Boxed<$A1> ;; $A1 & { length: 1 } ;; $A1 | $A2`),
    forms(`Parameters<($P1) => void> ;; [$P1] ;; ConstructorParameters<new ($P1) => object>`),
  ],
  F: [
    ...Array(2).fill(forms(`($P1) => $T1 ;; ($P1) => void ;; () => $T1 ;; { ($P1): $T1 } ;; (this: $T2, $P1) => $T1 ;; (this: void, $P1) => $T1 ;;
      { m($P1): $T1 }["m"] ;; { ($P1): $T1; $M1 } ;; OmitThisParameter<(this: $T2, $P1) => $T1>`)),
    forms(`{ ($P1): $T1; ($P2): $T2 } ;; { ($P2): $T2; ($P1): $T1 } ;; ($P1) => $T1 ;; ($P2) => $T2 ;; (($P1) => $T1) & (($P2) => $T2) ;; (($P1) => $T1) | (($P2) => $T2)`),
    forms(`(a: any) => a is $T1 ;; (a: unknown) => a is $T1 ;; (a: any) => boolean ;; (a: any) => asserts a is $T1 ;; (a: any) => asserts a ;;
      (a: any, b: any) => b is $T1 ;; (a: any) => void`),
    forms(`<X>(a: X) => X ;; <X>(a: X) => X[] ;; <X>(a: X[]) => X ;; <X extends $T1>(a: X) => X ;; <X = $T1>() => X ;; <X, Y>(a: X, b: Y) => X | Y ;;
      <X>(a: X, b: X) => X ;; <X>(a: X) => $T1 ;; (a: $T1) => $T1 ;; (a: $T1, b: $T2) => $T1 ;; (a: $T1[]) => $T1 ;; <const X>(a: X) => X ;; <X>(a?: X) => X | undefined`),
    forms(`<X, Y>(f: (a: X) => Y, a: X) => Y ;; <X>(f: (a: X) => X, a: X) => X ;; (f: (a: $T1) => $T2, a: $T1) => $T2 ;; <X extends unknown[], Y>(f: (...a: X) => Y, ...a: X) => Y ;;
      <X, Y extends keyof X>(o: X, k: Y) => X[Y] ;; (o: { a: $T1 }, k: "a") => $T1 ;; <X>(a: Box<X>) => Promise<X> ;; (a: Box<$T1>) => Promise<$T1> ;; <X>(a: Partial<X>) => X`),
    forms(`Handler<$T1> ;; Handler<Handler<$T1>> ;; (f: (a: $T1) => $T2) => void ;; (f?: (a: $T1) => $T2) => void ;; { m(f: (a: $T1) => $T2): void }["m"] ;;
      { m(f: ((a: $T1) => $T2) | null): void }["m"]`),
    forms(`<X extends $T1, Y extends X>(a: X, b: Y) => Y ;; <X>(a: X | $T1) => X ;; <X>(a: X & $T1) => X ;; <X>(a: NoInfer<X>, b: X) => X ;; <X>(...all: X[]) => X ;;
      <X extends unknown[]>(...all: [$T1, ...X]) => X ;; <X>(a: Sink<X>, b: X) => void ;; <X>(a: unknown) => a is X ;; <X extends string>(a: \`a\${X}\`) => X ;; ($P1) => $T1`),
  ],
  C: [forms(`new ($P1) => $O1 ;; abstract new ($P1) => $O1 ;; { new ($P1): $O1 } ;; { new ($P1): $O1; $M1 } ;; { new ($P1): $O1; ($P1): $O1 } ;; new <X>(a: X) => Cell<X> ;; ($P1) => $O1`)],
  M: [
    ...["a", "a", "b", "name"].map((key) =>
      forms(`${key}: $T1 ;; ${key}?: $T1 ;; readonly ${key}: $T1 ;; ${key}: $T1 | undefined ;; ${key}?: $T1 | undefined ;; get ${key}(): $T1 ;;
        set ${key}(v: $T1) ;; get ${key}(): $T1; set ${key}(v: $T2) ;; c: $T1`),
    ),
    ...["m", "n"].map((key) =>
      forms(`${key}($P1): $T1 ;; ${key}: ($P1) => $T1 ;; ${key}?($P1): $T1 ;; ${key}($P1): void ;; ${key}($P1): $T1; ${key}($P2): $T2 ;; ${key}<X>(a: X, b: $T1): X`),
    ),
    forms(`[first]: $T1 ;; [second]: $T1 ;; [first]?: $T1 ;; 0: $T1 ;; "0": $T1 ;; [Color.Red]: $T1 ;; [Mode.On]: $T1 ;; on: $T1 ;; [greeting]: $T1 ;; length: $T1`),
  ],
  P: [
    forms(`a: $T1 ;; a?: $T1 ;; a: $T1 | undefined ;; ...rest: $T1[] ;; a: $T1, b: $T2 ;; a: $T1, b?: $T2 ;; a: $T1, ...rest: $T2[] ;; a: $T1, b: void`),
    forms(`...rest: $A1 ;; a: $T1, ...rest: $A1 ;; ...rest: [$T1, $T2] ;; ...rest: [$T1, $T2?] ;; a: $T1, b: $T2 ;; ...rest: [$T1] | [$T1, $T2] ;; ...rest: [...$T1[], $T2]`),
  ],
};

/** Type parameters that stay open while two types are compared, and the leaves that mention them. */
export const OPEN = {
  head: `<T, U extends T, V extends { a: string; b?: number }, K extends keyof V, S extends string, R extends unknown[], N extends "a" | "b">` +
    `(t: Slot<T>, u: Slot<U>, v: Slot<V>, k: Slot<K>, s: Slot<S>, r: Slot<R>, n: Slot<N>)`,
  leaves: {
    T: [
      forms(`T ;; U ;; T | undefined ;; T & {} ;; NonNullable<U> ;; T & string ;; unknown ;; {} ;; Awaited<T> ;; Partial<T> ;; Readonly<T> ;; Exclude<T, null> ;; Extract<T, string>`),
      forms(`V[K] ;; V["a"] ;; V["b"] ;; V[keyof V] ;; Partial<V>[K] ;; Readonly<V>[K] ;; Record<K, T>[K] ;; T[keyof T] ;; U[keyof T] ;; R[number] ;; string ;; V[N]`),
      forms(`T extends string ? 1 : 2 ;; U extends string ? 1 : 2 ;; T extends string ? 1 : number ;; T extends number ? 1 : 2 ;; [T] extends [string] ? 1 : 2 ;;
        S extends string ? 1 : 2 ;; 1 | 2 ;; 1 ;; ElementOf<R> ;; Unbox<T>`),
    ],
    O: [forms(`V ;; Partial<V> ;; Required<V> ;; Readonly<V> ;; Pick<V, K> ;; Pick<V, "a"> ;; Omit<V, "a"> ;; Omit<V, K> ;; V & Animal ;; { a: string } ;; {} ;; object ;;
      Record<K, string> ;; Record<S, T> ;; Record<string, T> ;; { [X in keyof V]: V[X] } ;; Getters<V> ;; Nullable<V>`)],
    K: [forms(`K ;; keyof V ;; keyof T ;; keyof U ;; S ;; N ;; "a" ;; keyof V & string ;; keyof Partial<V> ;; keyof Pick<V, K> ;; Extract<keyof T, string> ;; PropertyKey ;; string`)],
    S: [forms(`S ;; N ;; string ;; \`\${S}\` ;; \`a\${S}\` ;; \`a\${N}\` ;; \`a\${string}\` ;; Uppercase<S> ;; Uppercase<N> ;; Uppercase<string> ;; "a" | "b"`)],
    A: [forms(`R ;; [...R] ;; readonly [...R] ;; [T, ...R] ;; [U, ...R] ;; [...R, T] ;; unknown[] ;; R[number][] ;; Readonly<R> ;; Partial<R> ;; T[] ;; [unknown, ...unknown[]]`)],
  },
};
