//! The calls between an SWC host and this module.
//!
//! SWC's `#[plugin_transform]` decodes the host's program and encodes it again. That program has
//! lost its types, so it is of no use here: we give its bytes back unread, which cannot change the
//! output, costs nothing, and works whatever syntax the host knows.

use std::io::{self, Write};
use std::{panic, slice};

use cbor4ii::core::dec::Decode;
use cbor4ii::core::enc::Encode;
use cbor4ii::core::types::{Array, Tag};
use cbor4ii::core::utils::SliceReader;
use soundcheck_rules::Severity;
use swc_common::errors::{Diagnostic, Level};
use swc_common::plugin::PLUGIN_TRANSFORM_AST_SCHEMA_VERSION;
use swc_common::plugin::diagnostics::PluginCorePkgDiagnostics;
use swc_common::plugin::metadata::TransformPluginMetadataContextKind as Context;
use swc_common::plugin::serialized::{PluginSerializedBytes, VersionedSerializable};
use swc_common::{BytePos, Mark, SourceMapper, Span};
pub use swc_plugin::allocation::{__alloc, __free};
use swc_plugin_proxy::{PluginSourceMapProxy, TransformPluginProgramMetadata};

use crate::{Input, Message, Output, is_checked, run};

/// Where hosts mount their working folder.
const MOUNT: &str = "/cwd";
const OLD_HOST: &str = "soundcheck: nothing was checked, because this host is too old. \
    The plugin needs @swc/core 1.15, Rspack 1.7 or Next.js 16.1, or later.\n";

#[link(wasm_import_module = "env")]
unsafe extern "C" {
    fn __set_transform_result(bytes: *const u8, length: usize);
    fn __set_transform_plugin_core_pkg_diagnostics(bytes: *const u8, length: usize);
    fn __emit_diagnostics(bytes: *const u8, length: usize);
}

#[unsafe(no_mangle)]
extern "C" fn __get_transform_plugin_core_pkg_diag() -> u32 {
    let handshake = PluginCorePkgDiagnostics {
        pkg_version: env!("CARGO_PKG_VERSION").to_owned(),
        git_sha: String::new(),
        cargo_features: String::new(),
        ast_schema_version: PLUGIN_TRANSFORM_AST_SCHEMA_VERSION,
    };
    send(handshake, __set_transform_plugin_core_pkg_diagnostics);
    0
}

/// # Safety
///
/// `program` must point to `length` bytes that last for the whole call.
#[unsafe(no_mangle)]
unsafe extern "C" fn __transform_plugin_process_impl(
    program: *const u8,
    length: usize,
    unresolved_mark: u32,
    _has_comments: i32,
) -> u32 {
    // SAFETY: the host keeps the bytes until we return, and only copies them in this call.
    let program = unsafe {
        __set_transform_result(program, length);
        slice::from_raw_parts(program, length)
    };
    match span_of(program) {
        // Such a program was made up by the host, as Next.js does for a client component's proxy.
        Some(span) if span.lo.is_dummy() => {}
        Some(span) => check(span.lo, Mark::from_u32(unresolved_mark)),
        None => print(OLD_HOST),
    }
    0
}

/// A program is a tagged array, and its span comes first.
fn span_of(program: &[u8]) -> Option<Span> {
    let mut reader = SliceReader::new(program);
    Tag::tag(&mut reader).ok()?;
    Array::len(&mut reader).ok()?;
    Span::decode(&mut reader).ok()
}

fn check(position: BytePos, unresolved_mark: Mark) {
    let source_map = PluginSourceMapProxy { source_file: Default::default() };
    let host = TransformPluginProgramMetadata { comments: None, source_map, unresolved_mark };
    let file_name = host.get_context(&Context::Filename);
    if !file_name.as_deref().is_none_or(is_checked) {
        return;
    }
    let file = host.source_map.lookup_char_pos(position).file;
    let start = file.start_pos;
    explain_panics(start);
    let Output { messages, printed } = run(&Input {
        file_name: file_name.as_deref(),
        is_turbopack: file.name.to_string().starts_with("[project]"),
        text: &file.src,
        options: host.get_transform_plugin_config().as_deref(),
        working_folder: &host.get_context(&Context::Cwd).unwrap_or_default(),
        mount: MOUNT.as_ref(),
    });
    for message in messages {
        emit(&message, start);
    }
    print(&printed);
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
    send(diagnostic, __emit_diagnostics);
}

fn send(value: impl Encode, receiver: unsafe extern "C" fn(*const u8, usize)) {
    let bytes = PluginSerializedBytes::try_serialize(&VersionedSerializable::new(value));
    let bytes = bytes.expect("writing to memory does not fail");
    let (start, length) = bytes.as_ptr();
    // SAFETY: the host copies the bytes before it returns.
    unsafe { receiver(start, length) }
}

/// One write at most, since many would hang `@swc/core`. A failure has nowhere to be reported.
fn print(text: &str) {
    if !text.is_empty() {
        let _ = io::stderr().write(text.as_bytes());
    }
}
