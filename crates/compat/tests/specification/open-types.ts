// Types whose parameters are still open, compared as the results of two generic functions.
interface Seat { row: string; price?: number }

// no: <T extends Seat, K extends keyof T>(t: T, k: K) => T[K] -> <T extends Seat, K extends keyof T>(t: T, k: K) => string
// yes: <T extends Seat>(t: T) => T["row"] -> <T extends Seat>(t: T) => string
// yes: <T extends string[]>(t: T) => string -> <T extends string[]>(t: T) => T[0]
// yes: <T>(t: T) => T -> <T>(t: T) => Partial<T>
// no: <T>(t: T) => Partial<T> -> <T>(t: T) => T

// The keys that a constraint guarantees survive `Omit`.
// yes: <T extends Seat>(t: T) => Omit<T, "price"> -> <T extends Seat>(t: T) => { row: string }
// no: <T extends Seat>(t: T) => Omit<T, "row"> -> <T extends Seat>(t: T) => { row: string }

// A mapped type over an array parameter is an array.
// yes: <T extends 1[]>(t: T) => Readonly<Required<T>> -> <T extends 1[]>(t: T) => readonly unknown[]

// A conditional type is one of its branches, and the true one knows the test.
type Initial<S> = S extends `${infer First}${string}` ? First : never;
type Texts<T> = T extends string ? T[] : never;
// yes: <S extends string>(s: S) => Initial<S> -> <S extends string>(s: S) => string
// no: <S extends string>(s: S) => Initial<S> -> <S extends string>(s: S) => 1
// yes: <T>(t: T) => Texts<T> -> <T>(t: T) => string[]
// no: <T>(t: T) => Texts<T> -> <T>(t: T) => number[]

// Two generic strings are not reduced through their constraints.
// no: <N extends "a", S extends string>(n: N, s: S) => `x${N}` & Uppercase<S> -> <N extends "a", S extends string>(n: N, s: S) => "tea"
