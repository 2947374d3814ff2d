//! The functions that an SWC host offers, and the CBOR that they take and give.

use cbor4ii::core::dec::{Decode, IgnoredAny};
use cbor4ii::core::enc::Encode;
use cbor4ii::core::types::{Array, Tag};
use cbor4ii::core::utils::{BufWriter, SliceReader};
use swc_common::errors::Diagnostic;
use swc_common::plugin::diagnostics::PluginCorePkgDiagnostics;
use swc_common::plugin::metadata::TransformPluginMetadataContextKind as Context;
use swc_common::{BytePos, Span};

/// The start and length of bytes that the host has put in memory from our `__alloc`.
type Reply = [usize; 2];

#[link(wasm_import_module = "env")]
unsafe extern "C" {
    fn __set_transform_result(bytes: *const u8, length: usize);
    fn __set_transform_plugin_core_pkg_diagnostics(bytes: *const u8, length: usize);
    fn __emit_diagnostics(bytes: *const u8, length: usize);
    safe fn __get_transform_plugin_config(reply: &mut Reply) -> u32;
    safe fn __get_transform_context(key: u32, reply: &mut Reply) -> u32;
    safe fn __lookup_char_pos_source_map_proxy(at: u32, with_file: u32, reply: &mut Reply) -> u32;
}

pub struct SourceFile {
    pub name: String,
    pub text: String,
    pub start: BytePos,
}

pub fn shake_hands(versions: PluginCorePkgDiagnostics) {
    send(&encoded(versions), __set_transform_plugin_core_pkg_diagnostics);
}

pub fn set_result(program: &[u8]) {
    send(program, __set_transform_result);
}

pub fn emit(diagnostic: Diagnostic) {
    send(&encoded(diagnostic), __emit_diagnostics);
}

/// The host's reply is not in a form that we know.
pub struct Undecodable;

/// As JSON.
pub fn options() -> Result<Option<String>, Undecodable> {
    optional_text(receive(|reply| __get_transform_plugin_config(reply)))
}

pub fn context(key: Context) -> Result<Option<String>, Undecodable> {
    optional_text(receive(|reply| __get_transform_context(key as u32, reply)))
}

fn optional_text(reply: Option<SliceReader>) -> Result<Option<String>, Undecodable> {
    reply.map(|mut reader| String::decode(&mut reader).map_err(|_| Undecodable)).transpose()
}

/// A program is a tagged array, and its span comes first.
pub fn span_of(program: &[u8]) -> Option<Span> {
    let reader = &mut SliceReader::new(program);
    Tag::tag(reader).ok()?;
    Array::len(reader).ok()?;
    Span::decode(reader).ok()
}

/// Reads the start of SWC's `PartialLoc`. SWC's own decoder would bring in a URL parser and its
/// Unicode tables, for a kind of file name that we have no use for.
pub fn file_at(position: BytePos) -> Option<SourceFile> {
    let reader = &mut receive(|reply| __lookup_char_pos_source_map_proxy(position.0, 1, reply))?;
    // The location, its optional file, and the file.
    for _ in 0..3 {
        Array::len(reader).ok()?;
    }
    let name = file_name(reader)?;
    // `name_was_remapped`, `unmapped_path` and `crate_of_origin`.
    for _ in 0..3 {
        IgnoredAny::decode(reader).ok()?;
    }
    let text = String::decode(reader).ok()?;
    let _text_hash = u128::decode(reader).ok()?;
    Some(SourceFile { name, text, start: BytePos::decode(reader).ok()? })
}

/// Empty for the variants of `FileName` that hold no text.
fn file_name(reader: &mut SliceReader) -> Option<String> {
    match Tag::tag(reader).ok()? {
        3..=6 => Array::len(reader).ok().map(|_| String::new()),
        _ => String::decode(reader).ok(),
    }
}

fn encoded(value: impl Encode) -> Vec<u8> {
    let mut writer = BufWriter::new(Vec::new());
    value.encode(&mut writer).expect("writing to memory does not fail");
    writer.into_inner()
}

fn send(bytes: &[u8], receiver: unsafe extern "C" fn(*const u8, usize)) {
    // SAFETY: the host copies the bytes before it returns.
    unsafe { receiver(bytes.as_ptr(), bytes.len()) }
}

/// The bytes are never freed, since the host drops all of our memory after one module.
fn receive(call: impl FnOnce(&mut Reply) -> u32) -> Option<SliceReader<'static>> {
    let mut reply = [0; 2];
    if call(&mut reply) == 0 {
        return None;
    }
    let [start, length] = reply;
    // SAFETY: a host that answers has allocated and filled that many bytes there.
    Some(SliceReader::new(unsafe { std::slice::from_raw_parts(start as *const u8, length) }))
}
