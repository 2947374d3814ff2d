//! What library functions do. This is the only place that lists them.

use super::{Effects as E, Returns as R};

/// Where a function must be declared for a row to apply to it.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    /// One of these interfaces of the standard library.
    Interfaces(&'static [&'static str]),
    /// The global scope, or the global object.
    Global,
    /// An export of one of these packages.
    Packages(&'static [&'static str]),
    /// Anywhere but in the project's own code. These names are conventions across libraries.
    Foreign,
}

pub(super) struct Row {
    pub owner: Owner,
    pub names: &'static str,
    pub returns: R,
    pub effects: E,
    /// The range of arguments that become items of the receiver.
    pub stores: (usize, usize),
    /// The parameters of the first argument, a callback, that get the receiver's items.
    pub items: &'static [usize],
}

const fn row(owner: Owner, names: &'static str, returns: R, effects: &[E]) -> Row {
    let (mut all, mut next) = (E::empty(), 0);
    while next < effects.len() {
        all = all.union(effects[next]);
        next += 1;
    }
    Row { owner, names, returns, effects: all, stores: (0, 0), items: &[] }
}

impl Row {
    const fn storing(self, start: usize, end: usize) -> Self {
        Self { stores: (start, end), ..self }
    }

    const fn visiting(self, items: &'static [usize]) -> Self {
        Self { items, ..self }
    }
}

const ALL: usize = usize::MAX;
const ARRAY: Owner = Owner::Interfaces(&["Array", "ReadonlyArray"]);
const ITERABLE: Owner = Owner::Interfaces(&["Array", "ReadonlyArray", "IteratorObject"]);
const SET: Owner = Owner::Interfaces(SETS);
const MAP: Owner = Owner::Interfaces(MAPS);
const OBJECT: Owner = Owner::Interfaces(&["ObjectConstructor"]);
const PROMISE: Owner = Owner::Interfaces(&["Promise", "PromiseLike"]);
const PROMISES: Owner = Owner::Interfaces(&["PromiseConstructor"]);
const FUNCTION: Owner = Owner::Interfaces(&["Function", "CallableFunction", "NewableFunction"]);
const STRING: Owner = Owner::Interfaces(&["String"]);
const DOM: Owner = Owner::Interfaces(&["Document", "Element", "ParentNode", "DocumentFragment"]);
const REACT: Owner = Owner::Packages(&["react", "preact/compat", "preact/hooks"]);
const MOBX: Owner = Owner::Packages(&["mobx-react", "mobx-react-lite"]);

pub(super) const SETS: &[&str] = &["Set", "ReadonlySet", "WeakSet"];
pub(super) const MAPS: &[&str] = &["Map", "ReadonlyMap", "WeakMap"];

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    row(ARRAY, "at", R::Item, &[]),
    row(ARRAY, "pop shift", R::Item, &[E::REMOVES]),
    row(ITERABLE, "find findLast", R::Item, &[E::TESTS]).visiting(&[0]),
    row(ARRAY, "findIndex findLastIndex", R::Other, &[E::TESTS, E::SEARCHES]).visiting(&[0]),
    row(ITERABLE, "every some", R::Other, &[E::TESTS]).visiting(&[0]),
    row(ITERABLE, "filter", R::Copy, &[E::TESTS, E::MAY_BE_EMPTY]).visiting(&[0]),
    row(ITERABLE, "forEach", R::Other, &[E::LOOPS]).visiting(&[0]),
    row(ITERABLE, "map", R::Results, &[]).visiting(&[0]),
    row(ITERABLE, "flatMap", R::Other, &[]).visiting(&[0]),
    row(ITERABLE, "reduce reduceRight", R::Other, &[E::ACCUMULATES]).visiting(&[1]),
    row(ARRAY, "slice toReversed values with", R::Copy, &[]),
    row(ARRAY, "concat toSpliced", R::Copy, &[E::APPENDS]),
    row(ARRAY, "toSorted", R::Copy, &[]).visiting(&[0, 1]),
    row(ARRAY, "sort", R::Receiver, &[]).visiting(&[0, 1]),
    row(ARRAY, "copyWithin reverse", R::Receiver, &[]),
    row(ARRAY, "fill", R::Receiver, &[]).storing(0, 1),
    row(ARRAY, "push unshift", R::Other, &[]).storing(0, ALL),
    row(ARRAY, "splice", R::Copy, &[E::REMOVES, E::COUNTS_BACK]).storing(2, ALL),
    row(ARRAY, "includes", R::Other, &[E::LOOKS_UP]),
    row(ARRAY, "indexOf lastIndexOf", R::Other, &[E::LOOKS_UP, E::SEARCHES]),
    row(Owner::Interfaces(&["ArrayConstructor"]), "from", R::ArgumentCopy, &[]),
    row(STRING, "indexOf lastIndexOf search", R::Other, &[E::SEARCHES]),
    row(STRING, "split", R::Other, &[E::SPLITS]),
    row(SET, "add", R::Receiver, &[]).storing(0, 1),
    row(SET, "delete has", R::Other, &[E::LOOKS_UP]),
    row(SET, "forEach", R::Other, &[E::LOOPS]).visiting(&[0]),
    row(SET, "keys values", R::Copy, &[]),
    row(MAP, "get", R::Item, &[E::LOOKS_UP]),
    row(MAP, "set", R::Receiver, &[E::ADDS_KEY]).storing(1, 2),
    row(MAP, "delete has", R::Other, &[E::LOOKS_UP]),
    row(MAP, "forEach", R::Other, &[E::LOOPS]).visiting(&[0]),
    row(MAP, "values", R::Copy, &[]),
    row(Owner::Interfaces(&["NodeList", "NodeListOf", "DOMTokenList", "FormData", "Headers", "URLSearchParams"]),
        "forEach", R::Other, &[E::LOOPS]),
    row(Owner::Global, "Array Map Set WeakMap WeakSet", R::ArgumentCopy, &[]),

    row(OBJECT, "assign", R::Argument, &[E::MERGES]),
    row(OBJECT, "freeze seal", R::Argument, &[E::FREEZES]),
    row(OBJECT, "keys getOwnPropertyNames", R::Keys, &[E::CONVERTS]),
    row(OBJECT, "values", R::Values, &[E::CONVERTS]),
    row(OBJECT, "entries", R::Entries, &[E::CONVERTS]),
    row(OBJECT, "hasOwn", R::Other, &[E::HAS_KEY]),
    row(Owner::Interfaces(&["Object"]), "hasOwnProperty", R::Other, &[E::HAS_KEY]),
    row(OBJECT, "fromEntries create", R::Other, &[E::UNCHECKED]),
    row(OBJECT, "setPrototypeOf", R::Argument, &[E::SETS_PROTOTYPE]),
    row(OBJECT, "defineProperty defineProperties", R::Argument, &[E::INSPECTS]),
    row(Owner::Interfaces(&["JSON"]), "parse", R::Other, &[E::UNCHECKED, E::PARSES]),
    row(Owner::Interfaces(&["JSON"]), "stringify", R::Other, &[E::CONVERTS]),
    row(Owner::Global, "String", R::Other, &[E::CONVERTS]),
    row(Owner::Global, "Number", R::Other, &[E::CONVERTS, E::READS_NUMBER]),
    row(Owner::Global, "parseInt parseFloat", R::Other, &[E::READS_NUMBER]),
    row(Owner::Interfaces(&["NumberConstructor"]), "parseInt parseFloat", R::Other, &[E::READS_NUMBER]),
    row(Owner::Global, "Boolean", R::Other, &[E::TESTS_ARGUMENT]),
    row(Owner::Foreign, "assert invariant", R::Other, &[E::TESTS_ARGUMENT]),
    row(Owner::Interfaces(&["Body"]), "json", R::Other, &[E::UNCHECKED, E::PARSES, E::MAY_REJECT]),
    row(FUNCTION, "call", R::Other, &[E::SETS_THIS, E::INVOKES]),
    row(FUNCTION, "apply", R::Other, &[E::SETS_THIS]),
    row(FUNCTION, "bind", R::Other, &[E::SETS_THIS, E::BINDS]),

    row(PROMISE, "then", R::Other, &[E::CHAINS, E::DEFERS]),
    row(PROMISE, "catch", R::Other, &[E::CHAINS, E::DEFERS, E::CATCHES]),
    row(PROMISE, "finally", R::Receiver, &[E::CHAINS, E::DEFERS]),
    row(PROMISES, "resolve", R::Argument, &[]),
    row(PROMISES, "reject", R::Other, &[E::REJECTS]),
    row(PROMISES, "all any race", R::Other, &[E::CHAINS]),
    row(PROMISES, "allSettled", R::Other, &[E::CHAINS, E::CATCHES]),
    // A query keeps its failure in its state.
    row(Owner::Foreign, "refetch", R::Other, &[E::CHAINS, E::CATCHES]),
    row(Owner::Global, "fetch", R::Other, &[E::MAY_REJECT]),
    row(Owner::Packages(&["axios", "got", "ky"]), "delete get head patch post put request", R::Other, &[E::MAY_REJECT]),
    row(Owner::Packages(&["fs/promises", "node:fs/promises"]),
        "appendFile copyFile mkdir open readdir readFile rename rm stat unlink writeFile", R::Other, &[E::MAY_REJECT]),
    row(Owner::Interfaces(&["Clipboard"]), "read readText write writeText", R::Other, &[E::MAY_REJECT]),
    // Test runners wait for a promise, though their older declarations do not say so.
    row(Owner::Global, "it fit test before after beforeEach afterEach beforeAll afterAll", R::Other, &[E::CHAINS]),
    row(Owner::Global, "Promise", R::Other, &[E::RUNS_EXECUTOR]),
    row(Owner::Global, "setTimeout setInterval setImmediate queueMicrotask requestAnimationFrame requestIdleCallback",
        R::Other, &[E::DEFERS, E::IS_TIMER]),
    row(Owner::Global, "clearTimeout clearInterval clearImmediate cancelAnimationFrame cancelIdleCallback",
        R::Other, &[E::CANCELS]),
    row(Owner::Foreign, "nextTick", R::Other, &[E::DEFERS]),
    row(Owner::Interfaces(&["AbortController"]), "abort", R::Other, &[E::CANCELS]),

    row(DOM, "getElementsByClassName getElementsByName getElementsByTagName querySelectorAll", R::Other, &[E::MAY_BE_EMPTY]),
    row(Owner::Foreign, "addEventListener addListener on once prependListener prependOnceListener", R::Other, &[E::LISTENS, E::DEFERS]),
    row(Owner::Foreign, "removeEventListener removeListener off disconnect unsubscribe", R::Other, &[E::LOOKS_UP, E::CANCELS]),

    row(REACT, "memo forwardRef useCallback useEffectEvent", R::Argument, &[]),
    row(Owner::Foreign, "useEvent useEventCallback useMemoizedFn", R::Argument, &[]),
    row(MOBX, "observer", R::Argument, &[]),
    row(Owner::Foreign, "makeObservable", R::Argument, &[E::ANNOTATES]),
    row(Owner::Foreign, "expect mocked spyOn captureStackTrace", R::Other, &[E::INSPECTS]),
    row(Owner::Foreign, "autoBind autobind autoBindReact bindAll bindMethods boundClass makeAutoObservable",
        R::Other, &[E::BINDS]),
];

/// The interfaces whose methods need their object, though no constructor has their name.
pub(super) const NEED_RECEIVER: &[&str] =
    &["PromiseConstructor", "ReadonlyArray", "ReadonlyMap", "ReadonlySet", "ParentNode"];

/// The classes, and the methods of others, that work without their object.
pub(super) const NEED_NO_RECEIVER: &[(&str, Option<&str>)] = &[
    ("Console", None),
    ("Collator", Some("compare")),
    ("DateTimeFormat", Some("format")),
    ("NumberFormat", Some("format")),
];

/// The types that hide their data from a spread, though the standard library may have no class for them.
pub(super) const HIDE_THEIR_DATA: &[&str] = &[
    "ReadonlyMap",
    "ReadonlySet",
    "URL",
    "URLSearchParams",
    "Headers",
    "FormData",
    "Request",
    "Response",
    "Blob",
    "File",
];

/// The classes of the standard library whose data is in properties of their own.
pub(super) const SHOW_THEIR_DATA: &[&str] = &["Object", "Function", "Location", "Array", "String"];

/// The interfaces of the global object. Browsers refuse their methods any other receiver.
pub(super) const GLOBAL_OBJECTS: &[&str] =
    &["Window", "WindowOrWorkerGlobalScope", "AnimationFrameProvider", "WorkerGlobalScope"];
