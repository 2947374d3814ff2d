// The declarations that generated pairs refer to.
export {};

interface Animal { name: string }
interface Dog extends Animal { breed: string }
interface Cat extends Animal { lives: number }
interface Puppy extends Dog { readonly weeks?: number }
type Named = { name: string };
interface Merged { a: string }
interface Merged { b?: number }
interface Empty {}
interface Weak { a?: string; b?: number }
interface Bag { [key: string]: string | number }

class Base { id = 0; static count = 0; describe(): string { return ""; } }
class Derived extends Base { extra = ""; static label = "d"; constructor(public size: number) { super(); } }
class Lookalike { id = 0; describe() { return "x"; } }
class Secret { private key = ""; id = 0; }
class SecretChild extends Secret { more = true; }
class OtherSecret { private key = ""; id = 0; }
class Guarded { protected key = ""; id = 0; }
class GuardedChild extends Guarded { protected override key = "k"; }
class Opened extends Guarded { public override key = ""; }
class Hashed { #key = ""; id = 0; }
class HashedChild extends Hashed {}
class OtherHashed { #key = ""; id = 0; }
abstract class Shape { abstract area(): number; static unit = 1; }
class Square extends Shape { area() { return 1; } }
class Singleton { private constructor() {} id = 0; }
class Extensible { protected constructor() {} id = 0; }
class Gauge { get level(): number { return 0; } set level(value: number | string) {} }
class Cell<T = string> { constructor(public value: T) {} static of<U>(value: U): Cell<U> { return new Cell(value); } }
class TextCell extends Cell<string> {}
class Fluent { chain(): this { return this; } same(other: this): boolean { return other === this; } }
class MoreFluent extends Fluent { more = 1; }
interface Linked { next?: this; equals: (other: this) => boolean }
interface MoreLinked extends Linked { more: number }
interface Receipt { total: number }
namespace Receipt { export const total = 0; }
declare const hook: symbol;
class Hooked { [hook]() {} total = 0; }
const stamp = <T extends new (...all: any[]) => object>(base: T) => class extends base { total = 1; };
const Stamped = stamp(Base);
interface Checked { isDog(): this is Dog }
interface Rechecked { isDog(): this is Puppy }
class Overloaded { read(key: string): string; read(key: number): number; read(key: string | number) { return key; } }

enum Color { Red, Green, Blue }
enum Size { Small = 1, Large = Small << 1 }
enum Mode { On = "on", Off = "off" }
enum Mixed { None = 0, All = "a" }
enum Only { One }
enum Computed { A = "abc".length, B = 2 }
const enum Inline { A, B }
declare enum Ambient { A, B }
namespace Other { export enum Color { Red, Green, Blue } export enum Mode { On = "on" } export const version = 1; }

declare const first: unique symbol;
declare const second: unique symbol;
const settings = { host: "localhost", port: 80, tags: ["a"] };
const frozen = { host: "localhost", port: 80, tags: ["a", "b"] } as const;
const greeting = "a";
let counter = 1;
declare function parse(text: string): number;
declare function parse(text: number, radix?: number): string;
declare function identity<T>(value: T): T;
function withDefault(a: string, b = 1) { return [a, b]; }

interface Box<T> { value: T }
interface Source<T> { readonly get: () => T }
interface Sink<T> { put: (value: T) => void }
interface MethodSink<T> { put(value: T): void }
interface Slot<T> { get: () => T; put: (value: T) => void }
interface Phantom<T> { id: number }
interface Out<out T> { id?: number; get(): T }
interface In<in T> { put(value: T): void }
interface InOut<in out T> { value: T }
interface Emitter<T> { on(listener: (value: T) => void): void }
interface Pair<A, B = A> { left: A; right: B }
interface Kennel<T extends Animal = Dog> { resident: T }
interface List<T> { head: T; tail: List<T> | null }
interface Chain<T> { head: T; tail: Chain<T> | null }
interface Nest<T> { head: T; tail?: Nest<T[]> }
interface Burrow<T> { head: T; tail?: Burrow<T[]> }
interface Functor<T> { value: T; map<U>(f: (value: T) => U): Functor<U> }
interface Stack<T> extends Array<T> { top: T }
type Wrapped<T> = { value: T };
type Handler<T> = (value: T) => void;
type Maybe<T> = T | null | undefined;
type Result<T, E = string> = { ok: true; value: T } | { ok: false; error: E };
type Tree<T> = T | Tree<T>[];
type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
type Brand<T, B> = T & { readonly brand: B };
type Figure = { kind: "circle"; radius: number } | { kind: "square"; side: number };

type Mutable<T> = { -readonly [K in keyof T]: T[K] };
type Nullable<T> = { [K in keyof T]: T[K] | null };
type Boxed<T> = { [K in keyof T]: Box<T[K]> };
type DeepReadonly<T> = T extends object ? { readonly [K in keyof T]: DeepReadonly<T[K]> } : T;
type DeepPartial<T> = { [K in keyof T]?: DeepPartial<T[K]> };
type Getters<T> = { [K in keyof T as `get${Capitalize<K & string>}`]: () => T[K] };
type PickByValue<T, V> = { [K in keyof T as T[K] extends V ? K : never]: T[K] };
type OptionalKeys<T> = { [K in keyof T]-?: {} extends Pick<T, K> ? K : never }[keyof T];
type Simplify<T> = { [K in keyof T]: T[K] } & {};
type ElementOf<T> = T extends readonly (infer E)[] ? E : never;
type Unbox<T> = T extends Box<infer V> ? V : T;
type Head<T> = T extends readonly [infer H, ...unknown[]] ? H : never;
type Tail<T> = T extends readonly [unknown, ...infer R] ? R : [];
type Last<T> = T extends readonly [...unknown[], infer L] ? L : never;
type Reverse<T> = T extends [infer H, ...infer R] ? [...Reverse<R>, H] : [];
type Each<T> = T extends unknown ? T[] : never;
type IsNever<T> = [T] extends [never] ? true : false;
type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
type AllOf<T> = (T extends unknown ? (value: T) => void : never) extends (value: infer I) => void ? I : never;
type Split<S> = S extends `${infer A}-${infer B}` ? [A, ...Split<B>] : [S];
type FirstLetter<S> = S extends `${infer A}${string}` ? A : never;
type ToNumber<S> = S extends `${infer N extends number}` ? N : never;
