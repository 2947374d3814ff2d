// The built-in standard library, used where no TypeScript is installed. The plugin parses it for every module: keep it small.
// `__incomplete` marks a trimmed interface. Its type is a string of the names left out (`x` also stands for `[Symbol.x]`), or `never`.
type Partial<T> = { [K in keyof T]?: T[K] };
type Required<T> = { [K in keyof T]-?: T[K] };
type Readonly<T> = { readonly [K in keyof T]: T[K] };
type Pick<T, Keys extends keyof T> = { [K in Keys]: T[K] };
type Record<Keys extends keyof any, V> = { [K in Keys]: V };
type Exclude<T, Out> = T extends Out ? never : T;
type Extract<T, In> = T extends In ? T : never;
type Omit<T, Keys extends keyof any> = Pick<T, Exclude<keyof T, Keys>>;
type NonNullable<T> = T & {};
type Parameters<F extends (...a: any) => any> = F extends (...a: infer A) => any ? A : never;
type ReturnType<F extends (...a: any) => any> = F extends (...a: any) => infer R ? R : any;
type ConstructorParameters<C extends abstract new (...a: any) => any> = C extends abstract new (...a: infer A) => any ? A : never;
type InstanceType<C extends abstract new (...a: any) => any> = C extends abstract new (...a: any) => infer R ? R : any;
type ThisParameterType<F> = F extends (this: infer S, ...a: never) => any ? S : unknown;
type OmitThisParameter<F> = unknown extends ThisParameterType<F> ? F : F extends (...a: infer A) => infer R ? (...a: A) => R : F;
type Awaited<T> = T extends null | undefined ? T
  : T extends object & { then(ok: infer F, ...a: infer _): any } ? F extends (v: infer V, ...a: infer _) => any ? Awaited<V> : never : T;
type Uppercase<S extends string> = intrinsic;
type Lowercase<S extends string> = intrinsic;
type Capitalize<S extends string> = intrinsic;
type Uncapitalize<S extends string> = intrinsic;
type NoInfer<T> = intrinsic;
type BuiltinIteratorReturn = intrinsic;
type PropertyKey = string | number | symbol;
type WeakKey = object | symbol;
interface ThisType<T> {}

interface Object {
  constructor: Function; toString(): string; toLocaleString(): string; valueOf(): Object;
  hasOwnProperty(key: PropertyKey): boolean; isPrototypeOf(v: Object): boolean; propertyIsEnumerable(key: PropertyKey): boolean;
}
interface ObjectConstructor {
  __incomplete: never;
  keys(o: {}): string[]; keys(o: object): string[];
  values<T>(o: { [k: string]: T } | ArrayLike<T>): T[]; values(o: {}): any[];
  entries<T>(o: { [k: string]: T } | ArrayLike<T>): [string, T][]; entries(o: {}): [string, any][];
  fromEntries<T = any>(e: Iterable<readonly [PropertyKey, T]>): { [k: string]: T }; fromEntries(e: Iterable<readonly any[]>): any;
  assign<T extends {}, A>(to: T, a: A): T & A; assign<T extends {}, A, B>(to: T, a: A, b: B): T & A & B;
  assign<T extends {}, A, B, C>(to: T, a: A, b: B, c: C): T & A & B & C; assign(to: object, ...from: any[]): any;
  freeze<T extends Function>(f: T): T;
  freeze<T extends { [k: string]: P | null | undefined | object }, P extends string | bigint | number | boolean | symbol>(o: T): Readonly<T>;
  freeze<T>(o: T): Readonly<T>;
  getPrototypeOf(o: any): any; setPrototypeOf(o: any, proto: object | null): any;
}
declare var Object: ObjectConstructor;
interface Function {
  __incomplete: "metadata";
  readonly name: string; readonly length: number; prototype: any; arguments: any; caller: Function; toString(): string;
  apply(this: Function, thisArg: any, a?: any): any; call(this: Function, thisArg: any, ...a: any[]): any;
  bind(this: Function, thisArg: any, ...a: any[]): any; [Symbol.hasInstance](v: any): boolean;
}
interface CallableFunction extends Function {
  apply<S, R>(this: (this: S) => R, thisArg: S): R;
  apply<S, A extends any[], R>(this: (this: S, ...a: A) => R, thisArg: S, a: A): R;
  call<S, A extends any[], R>(this: (this: S, ...a: A) => R, thisArg: S, ...a: A): R;
  bind<F>(this: F, thisArg: ThisParameterType<F>): OmitThisParameter<F>;
  bind<S, A extends any[], B extends any[], R>(this: (this: S, ...a: [...A, ...B]) => R, thisArg: S, ...a: A): (...b: B) => R;
}
interface IArguments { [i: number]: any; length: number; callee: Function; [Symbol.iterator](): ArrayIterator<any> }

interface Symbol { __incomplete: "toPrimitive toStringTag"; readonly description: string | undefined; toString(): string; valueOf(): symbol }
interface SymbolConstructor {
  __incomplete: never; (description?: string | number): symbol; for(key: string): symbol;
  readonly iterator: unique symbol; readonly asyncIterator: unique symbol; readonly toStringTag: unique symbol;
  readonly hasInstance: unique symbol; readonly split: unique symbol; readonly dispose: unique symbol; readonly asyncDispose: unique symbol;
}
declare var Symbol: SymbolConstructor;
interface Boolean { valueOf(): boolean }
interface BooleanConstructor { __incomplete: never; <T>(v?: T): boolean }
declare var Boolean: BooleanConstructor;
interface Number {
  __incomplete: "toLocaleString toExponential toPrecision";
  toString(radix?: number): string; toFixed(digits?: number): string; valueOf(): number;
}
interface NumberConstructor {
  __incomplete: never; (v?: any): number; readonly MAX_SAFE_INTEGER: number;
  isInteger(v: unknown): boolean; isFinite(v: unknown): boolean; isNaN(v: unknown): boolean;
}
declare var Number: NumberConstructor;
interface BigInt { __incomplete: "toLocaleString toStringTag"; toString(radix?: number): string; valueOf(): bigint }
interface BigIntConstructor { __incomplete: never; (v: bigint | boolean | number | string): bigint }
declare var BigInt: BigIntConstructor;
interface String {
  __incomplete: "concat lastIndexOf localeCompare match replace search toLocaleLowerCase toLocaleUpperCase substr codePointAt normalize anchor big blink bold fixed fontcolor fontsize italics link small strike sub sup padStart padEnd trimEnd trimStart trimLeft trimRight matchAll replaceAll isWellFormed toWellFormed";
  readonly length: number; readonly [i: number]: string; [Symbol.iterator](): StringIterator<string>;
  toString(): string; valueOf(): string; toLowerCase(): string; toUpperCase(): string; trim(): string;
  at(i: number): string | undefined; charAt(i: number): string; charCodeAt(i: number): number; repeat(n: number): string;
  slice(from?: number, to?: number): string; substring(from: number, to?: number): string;
  indexOf(s: string, from?: number): number; includes(s: string, from?: number): boolean;
  startsWith(s: string, from?: number): boolean; endsWith(s: string, to?: number): boolean;
  split(by: { [Symbol.split](s: string, limit?: number): string[] }, limit?: number): string[]; split(by: string | RegExp, limit?: number): string[];
}
interface StringConstructor { __incomplete: never; (v?: any): string }
declare var String: StringConstructor;
interface TemplateStringsArray extends ReadonlyArray<string> { readonly raw: readonly string[] }

interface IteratorYieldResult<T> { done?: false; value: T }
interface IteratorReturnResult<R> { done: true; value: R }
type IteratorResult<T, R = any> = IteratorYieldResult<T> | IteratorReturnResult<R>;
interface Iterator<T, R = any, N = any> {
  next(...a: [] | [N]): IteratorResult<T, R>; return?(v?: R): IteratorResult<T, R>; throw?(e?: any): IteratorResult<T, R>;
}
interface Iterable<T, R = any, N = any> { [Symbol.iterator](): Iterator<T, R, N> }
interface IterableIterator<T, R = any, N = any> extends Iterator<T, R, N> { [Symbol.iterator](): IterableIterator<T, R, N> }
interface IteratorObject<T, R = unknown, N = unknown> extends Iterator<T, R, N> { __incomplete: never; [Symbol.iterator](): IteratorObject<T, R, N> }
interface ArrayIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): ArrayIterator<T> }
interface MapIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): MapIterator<T> }
interface SetIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): SetIterator<T> }
interface StringIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): StringIterator<T> }
interface Generator<T = unknown, R = any, N = any> extends IteratorObject<T, R, N> {
  next(...a: [] | [N]): IteratorResult<T, R>; return(v: R): IteratorResult<T, R>; throw(e: any): IteratorResult<T, R>;
  [Symbol.iterator](): Generator<T, R, N>;
}
interface AsyncIterator<T, R = any, N = any> {
  next(...a: [] | [N]): Promise<IteratorResult<T, R>>;
  return?(v?: R | PromiseLike<R>): Promise<IteratorResult<T, R>>; throw?(e?: any): Promise<IteratorResult<T, R>>;
}
interface AsyncIterable<T, R = any, N = any> { [Symbol.asyncIterator](): AsyncIterator<T, R, N> }
interface AsyncIterableIterator<T, R = any, N = any> extends AsyncIterator<T, R, N> { [Symbol.asyncIterator](): AsyncIterableIterator<T, R, N> }
interface AsyncGenerator<T = unknown, R = any, N = any> extends AsyncIterator<T, R, N> {
  __incomplete: "asyncDispose"; return(v: R | PromiseLike<R>): Promise<IteratorResult<T, R>>; throw(e: any): Promise<IteratorResult<T, R>>;
  [Symbol.asyncIterator](): AsyncGenerator<T, R, N>;
}
interface Disposable { [Symbol.dispose](): void }
interface AsyncDisposable { [Symbol.asyncDispose](): PromiseLike<void> }

interface ArrayLike<T> { readonly length: number; readonly [i: number]: T }
interface ConcatArray<T> { readonly length: number; readonly [i: number]: T; join(by?: string): string; slice(from?: number, to?: number): T[] }
interface ReadonlyArray<T> {
  __incomplete: "toString toLocaleString lastIndexOf every reduceRight findIndex keys values flatMap flat findLast findLastIndex toReversed toSorted toSpliced with unscopables";
  readonly length: number; readonly [i: number]: T;
  [Symbol.iterator](): ArrayIterator<T>; entries(): ArrayIterator<[number, T]>; at(i: number): T | undefined;
  join(by?: string): string; slice(from?: number, to?: number): T[]; indexOf(v: T, from?: number): number; includes(v: T, from?: number): boolean;
  concat(...a: ConcatArray<T>[]): T[]; concat(...a: (T | ConcatArray<T>)[]): T[];
  forEach(f: (v: T, i: number, all: readonly T[]) => void, thisArg?: any): void; map<U>(f: (v: T, i: number, all: readonly T[]) => U, thisArg?: any): U[];
  some(f: (v: T, i: number, all: readonly T[]) => unknown, thisArg?: any): boolean;
  filter<S extends T>(f: (v: T, i: number, all: readonly T[]) => v is S, thisArg?: any): S[]; filter(f: (v: T, i: number, all: readonly T[]) => unknown, thisArg?: any): T[];
  find<S extends T>(f: (v: T, i: number, all: readonly T[]) => v is S, thisArg?: any): S | undefined;
  find(f: (v: T, i: number, all: readonly T[]) => unknown, thisArg?: any): T | undefined;
  reduce(f: (sum: T, v: T, i: number, all: readonly T[]) => T): T; reduce(f: (sum: T, v: T, i: number, all: readonly T[]) => T, first: T): T;
  reduce<U>(f: (sum: U, v: T, i: number, all: readonly T[]) => U, first: U): U;
}
interface Array<T> {
  __incomplete: "toString toLocaleString lastIndexOf every reduceRight findIndex copyWithin keys values flatMap flat findLast findLastIndex toReversed toSorted toSpliced with unscopables";
  length: number; [i: number]: T;
  push(...items: T[]): number; unshift(...items: T[]): number; pop(): T | undefined; shift(): T | undefined;
  splice(from: number, count?: number): T[]; splice(from: number, count: number, ...items: T[]): T[];
  sort(by?: (a: T, b: T) => number): this; reverse(): T[]; fill(v: T, from?: number, to?: number): this;
  [Symbol.iterator](): ArrayIterator<T>; entries(): ArrayIterator<[number, T]>; at(i: number): T | undefined;
  join(by?: string): string; slice(from?: number, to?: number): T[]; indexOf(v: T, from?: number): number; includes(v: T, from?: number): boolean;
  concat(...a: ConcatArray<T>[]): T[]; concat(...a: (T | ConcatArray<T>)[]): T[];
  forEach(f: (v: T, i: number, all: T[]) => void, thisArg?: any): void; map<U>(f: (v: T, i: number, all: T[]) => U, thisArg?: any): U[];
  some(f: (v: T, i: number, all: T[]) => unknown, thisArg?: any): boolean;
  filter<S extends T>(f: (v: T, i: number, all: T[]) => v is S, thisArg?: any): S[]; filter(f: (v: T, i: number, all: T[]) => unknown, thisArg?: any): T[];
  find<S extends T>(f: (v: T, i: number, all: T[]) => v is S, thisArg?: any): S | undefined;
  find(f: (v: T, i: number, all: T[]) => unknown, thisArg?: any): T | undefined;
  reduce(f: (sum: T, v: T, i: number, all: T[]) => T): T; reduce(f: (sum: T, v: T, i: number, all: T[]) => T, first: T): T;
  reduce<U>(f: (sum: U, v: T, i: number, all: T[]) => U, first: U): U;
}
interface ArrayConstructor {
  __incomplete: never; isArray(v: any): v is any[]; of<T>(...items: T[]): T[];
  new (length?: number): any[]; new <T>(length: number): T[]; new <T>(...items: T[]): T[]; readonly prototype: any[];
  from<T>(a: Iterable<T> | ArrayLike<T>): T[]; from<T, U>(a: Iterable<T> | ArrayLike<T>, f: (v: T, i: number) => U, thisArg?: any): U[];
  from<T>(a: ArrayLike<T>): T[]; from<T, U>(a: ArrayLike<T>, f: (v: T, i: number) => U, thisArg?: any): U[];
}
declare var Array: ArrayConstructor;

interface ReadonlyMap<K, V> {
  readonly size: number; get(key: K): V | undefined; has(key: K): boolean;
  forEach(f: (v: V, key: K, all: ReadonlyMap<K, V>) => void, thisArg?: any): void;
  keys(): MapIterator<K>; values(): MapIterator<V>; entries(): MapIterator<[K, V]>; [Symbol.iterator](): MapIterator<[K, V]>;
}
interface Map<K, V> {
  __incomplete: "getOrInsert getOrInsertComputed toStringTag";
  readonly size: number; get(key: K): V | undefined; has(key: K): boolean; set(key: K, v: V): this; delete(key: K): boolean; clear(): void;
  forEach(f: (v: V, key: K, all: Map<K, V>) => void, thisArg?: any): void;
  keys(): MapIterator<K>; values(): MapIterator<V>; entries(): MapIterator<[K, V]>; [Symbol.iterator](): MapIterator<[K, V]>;
}
interface MapConstructor {
  __incomplete: never; new (): Map<any, any>; new <K, V>(e?: Iterable<readonly [K, V]> | null): Map<K, V>;
  new <K, V>(e?: readonly (readonly [K, V])[] | null): Map<K, V>; readonly prototype: Map<any, any>;
}
declare var Map: MapConstructor;
interface ReadonlySet<T> {
  __incomplete: "entries union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom";
  readonly size: number; has(v: T): boolean; forEach(f: (v: T, key: T, all: ReadonlySet<T>) => void, thisArg?: any): void;
  keys(): SetIterator<T>; values(): SetIterator<T>; [Symbol.iterator](): SetIterator<T>;
}
interface Set<T> {
  __incomplete: "entries union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom toStringTag";
  readonly size: number; has(v: T): boolean; forEach(f: (v: T, key: T, all: Set<T>) => void, thisArg?: any): void;
  add(v: T): this; delete(v: T): boolean; clear(): void; keys(): SetIterator<T>; values(): SetIterator<T>; [Symbol.iterator](): SetIterator<T>;
}
interface SetConstructor {
  __incomplete: never; new <T>(v?: Iterable<T> | null): Set<T>; new <T = any>(v?: readonly T[] | null): Set<T>; readonly prototype: Set<any>;
}
declare var Set: SetConstructor;
interface WeakMap<K extends WeakKey, V> {
  __incomplete: "getOrInsert toStringTag"; getOrInsertComputed(key: K, f: (key: K) => V): V;
  get(key: K): V | undefined; has(key: K): boolean; set(key: K, v: V): this; delete(key: K): boolean;
}
interface WeakMapConstructor {
  __incomplete: never; new <K extends WeakKey = WeakKey, V = any>(e?: Iterable<readonly [K, V]> | null): WeakMap<K, V>;
  new <K extends WeakKey = WeakKey, V = any>(e?: readonly (readonly [K, V])[] | null): WeakMap<K, V>;
}
declare var WeakMap: WeakMapConstructor;
interface WeakSet<T extends WeakKey> { __incomplete: "toStringTag"; has(v: T): boolean; add(v: T): this; delete(v: T): boolean }
interface WeakSetConstructor {
  __incomplete: never; new <T extends WeakKey = WeakKey>(v: Iterable<T>): WeakSet<T>; new <T extends WeakKey = WeakKey>(v?: readonly T[] | null): WeakSet<T>;
}
declare var WeakSet: WeakSetConstructor;

interface PromiseLike<T> {
  then<A = T, B = never>(ok?: ((v: T) => A | PromiseLike<A>) | null | undefined, fail?: ((e: any) => B | PromiseLike<B>) | null | undefined): PromiseLike<A | B>;
}
interface Promise<T> {
  then<A = T, B = never>(ok?: ((v: T) => A | PromiseLike<A>) | null | undefined, fail?: ((e: any) => B | PromiseLike<B>) | null | undefined): Promise<A | B>;
  catch<B = never>(fail?: ((e: any) => B | PromiseLike<B>) | null | undefined): Promise<T | B>;
  finally(f?: (() => void) | null | undefined): Promise<T>; readonly [Symbol.toStringTag]: string;
}
interface PromiseConstructor {
  __incomplete: never; readonly prototype: Promise<any>;
  new <T>(run: (resolve: (v: T | PromiseLike<T>) => void, reject: (e?: any) => void) => void): Promise<T>;
  resolve(): Promise<void>; resolve<T>(v: T): Promise<Awaited<T>>; resolve<T>(v: T | PromiseLike<T>): Promise<Awaited<T>>;
  reject<T = never>(e?: any): Promise<T>;
  all<T extends readonly unknown[] | []>(v: T): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }>;
  all<T>(v: Iterable<T | PromiseLike<T>>): Promise<Awaited<T>[]>;
}
declare var Promise: PromiseConstructor;

interface Error { name: string; message: string; stack?: string; cause?: unknown }
interface ErrorOptions { cause?: unknown }
interface ErrorConstructor {
  __incomplete: never; new (message?: string, o?: ErrorOptions): Error; new (message?: string): Error; readonly prototype: Error;
}
declare var Error: ErrorConstructor;
interface TypeError extends Error {}
declare var TypeError: { __incomplete: never; new (message?: string, o?: ErrorOptions): TypeError; readonly prototype: TypeError };
interface RangeError extends Error {}
declare var RangeError: { __incomplete: never; new (message?: string, o?: ErrorOptions): RangeError; readonly prototype: RangeError };
interface SyntaxError extends Error {}
declare var SyntaxError: { __incomplete: never; new (message?: string, o?: ErrorOptions): SyntaxError; readonly prototype: SyntaxError };

interface Date { __incomplete: "toDateString toTimeString toLocaleString toLocaleDateString toLocaleTimeString getFullYear getUTCFullYear getMonth getUTCMonth getDate getUTCDate getDay getUTCDay getHours getUTCHours getMinutes getUTCMinutes getSeconds getUTCSeconds getMilliseconds getUTCMilliseconds getTimezoneOffset setTime setMilliseconds setUTCMilliseconds setSeconds setUTCSeconds setMinutes setUTCMinutes setHours setUTCHours setDate setUTCDate setMonth setUTCMonth setFullYear setUTCFullYear toUTCString toJSON toTemporalInstant toPrimitive"; getTime(): number; valueOf(): number; toString(): string; toISOString(): string }
interface DateConstructor {
  __incomplete: never; new (v: number | string | Date): Date; new (): Date; new (v: number | string): Date;
  new (y: number, m: number, d?: number, h?: number, min?: number, s?: number, ms?: number): Date; readonly prototype: Date; now(): number;
}
declare var Date: DateConstructor;
interface RegExp { __incomplete: "exec global ignoreCase multiline compile flags sticky unicode dotAll hasIndices unicodeSets match replace search split matchAll"; readonly source: string; lastIndex: number; test(s: string): boolean }
interface RegExpConstructor {
  __incomplete: never; new (p: RegExp | string, flags?: string): RegExp; new (p: RegExp | string): RegExp; new (p: string, flags?: string): RegExp;
  readonly prototype: RegExp;
}
declare var RegExp: RegExpConstructor;
interface JSON {
  __incomplete: never; parse(text: string, f?: (this: any, key: string, v: any) => any): any;
  stringify(v: any, f?: (this: any, key: string, v: any) => any, indent?: string | number): string;
  stringify(v: any, keys?: (number | string)[] | null, indent?: string | number): string;
}
declare var JSON: JSON;
interface Math {
  __incomplete: never; random(): number; abs(x: number): number; floor(x: number): number; ceil(x: number): number; round(x: number): number;
  min(...x: number[]): number; max(...x: number[]): number;
}
declare var Math: Math;
interface Console { __incomplete: never; log(...a: any[]): void; warn(...a: any[]): void; error(...a: any[]): void }
declare var console: Console;
declare var NaN: number;
declare var Infinity: number;
declare function parseInt(s: string, radix?: number): number;
declare function parseFloat(s: string): number;
declare function setTimeout(f: string | Function, ms?: number, ...a: any[]): number;
declare function setInterval(f: string | Function, ms?: number, ...a: any[]): number;
declare function clearTimeout(id: number | undefined): void;
declare function clearInterval(id: number | undefined): void;
declare function queueMicrotask(f: () => void): void;
