//! The functions that an SWC host calls.
//!
//! SWC's `#[plugin_transform]` decodes the host's program and encodes it again. That program has
//! lost its types, so it is of no use here: we give its bytes back unread, which cannot change the
//! output, costs nothing, and works whatever syntax the host knows.

mod host;

use std::io::{self, Write};
use std::{panic, slice};

use soundcheck_diagnostics::Severity;
use swc_common::errors::{Diagnostic, Level};
use swc_common::plugin::PLUGIN_TRANSFORM_AST_SCHEMA_VERSION;
use swc_common::plugin::diagnostics::PluginCorePkgDiagnostics;
use swc_common::plugin::metadata::TransformPluginMetadataContextKind as Context;
use swc_common::{BytePos, Span};
// This exports `__alloc` and `__free`, which the host calls.
use swc_plugin as _;

use crate::{Input, Message, Output, is_checked, run};
use host::Undecodable;

/// Where hosts mount their working folder.
const MOUNT: &str = "/cwd";
const UNKNOWN_HOST: &str = "soundcheck: nothing was checked, because the plugin cannot talk to this \
    host. It works with @swc/core 1.15, Rspack 1.7 and Next.js 16.1, and later.";

#[unsafe(no_mangle)]
extern "C" fn __get_transform_plugin_core_pkg_diag() -> u32 {
    host::shake_hands(PluginCorePkgDiagnostics {
        pkg_version: env!("CARGO_PKG_VERSION").to_owned(),
        git_sha: String::new(),
        cargo_features: String::new(),
        ast_schema_version: PLUGIN_TRANSFORM_AST_SCHEMA_VERSION,
    });
    0
}

/// # Safety
///
/// `program` must point to `length` bytes that last for the whole call.
#[unsafe(no_mangle)]
unsafe extern "C" fn __transform_plugin_process_impl(
    program: *const u8,
    length: usize,
    _unresolved_mark: u32,
    _has_comments: i32,
) -> u32 {
    // SAFETY: the caller promises this.
    let program = unsafe { slice::from_raw_parts(program, length) };
    host::set_result(program);
    if check(program).is_err() {
        // Only an error shows in every host, but a host that we cannot read may not read us either.
        print(&format!("{UNKNOWN_HOST}\n"));
        let text = UNKNOWN_HOST.to_owned();
        emit(&Message { severity: Severity::Error, text, range: None }, BytePos::DUMMY);
    }
    0
}

fn check(program: &[u8]) -> Result<(), Undecodable> {
    let position = host::span_of(program).ok_or(Undecodable)?.lo;
    let file_name = host::context(Context::Filename)?;
    // A program with no position was made up, as Next.js does for a client component's proxy.
    if position.is_dummy() || !file_name.as_deref().is_none_or(is_checked) {
        return Ok(());
    }
    let file = host::file_at(position).ok_or(Undecodable)?;
    explain_panics(file.start);
    let Output { messages, printed } = run(&Input {
        file_name: file_name.as_deref(),
        is_turbopack: file.name.starts_with("[project]"),
        text: &file.text,
        options: host::options()?.as_deref(),
        working_folder: &host::context(Context::Cwd)?.unwrap_or_default(),
        mount: MOUNT.as_ref(),
    });
    for message in messages {
        emit(&message, file.start);
    }
    print(&printed);
    Ok(())
}

/// A panic cannot be caught in Wasm, and the host would blame a mismatch of versions.
fn explain_panics(file_start: BytePos) {
    panic::set_hook(Box::new(move |panic| {
        let text = format!(
            "soundcheck: internal error: {panic}\nAdd this file to the plugin's `ignore` to build it."
        );
        emit(&Message { severity: Severity::Error, text, range: Some(0..0) }, file_start);
    }));
}

fn emit(message: &Message, file_start: BytePos) {
    let level = match message.severity {
        Severity::Error => Level::Error,
        Severity::Warning => Level::Warning,
    };
    let mut diagnostic = Diagnostic::new(level, &message.text);
    if let Some(range) = &message.range {
        let [start, end] = [range.start, range.end].map(|offset| file_start + BytePos(offset));
        diagnostic.set_span(Span::new(start, end));
    }
    host::emit(diagnostic);
}

/// One write at most, since many would hang `@swc/core`. A failure has nowhere to be reported.
fn print(text: &str) {
    if !text.is_empty() {
        let _ = io::stderr().write(text.as_bytes());
    }
}
