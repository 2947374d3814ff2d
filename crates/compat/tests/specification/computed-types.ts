interface Book { title: string; pages: number; readonly isbn?: string }

// yes: keyof Book -> "title" | "pages" | "isbn"
// no: string -> keyof Book
// yes: keyof (Book | { title: 1 }) -> "title"
// yes: Book["title" | "pages"] -> string | number
// no: Book["isbn"] -> string

// yes: {} -> Partial<Book>
// no: Book -> Required<Book>
// yes: { title: string } -> Pick<Book, "title">
// no: Omit<Book, "pages"> -> Book
// yes: Partial<[string]> -> readonly [string?]

type Loaders<T> = { [K in keyof T & string as `load${Capitalize<K>}`]: () => T[K] };
// yes: Loaders<Book> -> { loadPages: () => number }
// no: Loaders<Book> -> { pages: () => number }

// A conditional type distributes over a bare parameter.
type Listed<T> = T extends unknown ? readonly T[] : never;
// no: readonly (string | number)[] -> Listed<string | number>
// yes: Listed<never> -> never
// yes: Exclude<keyof Book, "isbn"> -> "title" | "pages"
// yes: ReturnType<() => Book> -> Book
// yes: Parameters<(title: string, pages?: number) => void> -> readonly [string, number?]
// yes: Awaited<Promise<Promise<Book>>> -> Book

type Words<S> = S extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : S;
// yes: Words<"war and peace"> -> "war" | "and" | "peace"
// yes: "12px" -> `${number}px`
// no: "wide px" -> `${number}px`
// yes: `${"a" | "b"}${1 | 2}` -> "a1" | "a2" | "b1" | "b2"
// no: "Tea" -> Uppercase<string>
// no: Book -> Uppercase<any>

// Only `keyof` as written lends modifiers.
// yes: {} -> { [K in keyof Partial<Book> as "only"]: 1 }
// no: {} -> { [K in (keyof Partial<Book>) as "only"]: 1 }

type Field<K extends keyof Book> = Book[K];
// yes: Field<any> -> Book

// `any` fits an intersection even where its members clash.
// yes: any -> { kind: "a" } & { kind: "b" }
