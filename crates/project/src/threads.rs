//! The worker threads, and the boundary that keeps a panic within one file.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use anyhow::Context;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Room for the deepest nesting that the limits let through. Only the pages in use cost memory.
const STACK_BYTES: usize = 128 << 20;
const MAX_THREADS: usize = 64;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

pub fn start_pool(threads: Option<NonZeroUsize>) -> anyhow::Result<ThreadPool> {
    let threads = threads.or_else(|| std::thread::available_parallelism().ok());
    let count = threads.map_or(1, NonZeroUsize::get).min(MAX_THREADS);
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES).build();
    pool.with_context(|| format!("cannot start {count} threads; try a lower --threads"))
}

/// Turns a panic in `work` into a message for the report, instead of one on stderr.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let usual = panic::take_hook();
        let wants_backtrace = std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0");
        panic::set_hook(Box::new(move |info| {
            if wants_backtrace || !IS_CATCHING.get() {
                usual(info);
            }
        }));
    });
    let was_catching = IS_CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    outcome.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        format!("internal error, please report it: {cause}")
    })
}
