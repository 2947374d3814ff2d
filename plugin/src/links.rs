//! The symbolic links directly in the working folder.
//!
//! `@swc/core` deadlocks on any call that names one, even to ask whether it is a link, and
//! `fs::read_dir` makes such a call for each entry. A bare listing is safe.

use std::path::Path;

/// Empty if the folder cannot be listed.
#[cfg(target_family = "wasm")]
pub fn links_in(folder: &Path) -> Vec<String> {
    use std::os::fd::AsRawFd;

    /// Room for a thousand entries. The host lists the whole folder again for each call.
    const FIRST_SIZE: usize = 64 << 10;

    let Ok(folder) = std::fs::File::open(folder) else { return Vec::new() };
    let mut listing = Vec::with_capacity(FIRST_SIZE);
    loop {
        let (start, room) = (listing.as_mut_ptr(), listing.capacity());
        // SAFETY: the host writes no more than `room` bytes, and returns how many.
        match unsafe { wasi::fd_readdir(folder.as_raw_fd() as u32, start, room, 0) } {
            Ok(used) if used < room => {
                // SAFETY: those bytes have just been written.
                unsafe { listing.set_len(used) };
                return links_among(&listing);
            }
            Ok(_) => listing.reserve(room * 8),
            Err(_) => return Vec::new(),
        }
    }
}

#[cfg(target_family = "wasm")]
fn links_among(mut listing: &[u8]) -> Vec<String> {
    use std::mem::offset_of;

    use wasi::{Dirent, FILETYPE_SYMBOLIC_LINK};

    let mut links = Vec::new();
    while let Some((entry, rest)) = listing.split_at_checked(size_of::<Dirent>())
        && let Some(&length) = entry[offset_of!(Dirent, d_namlen)..].first_chunk()
        && let Some((name, rest)) = rest.split_at_checked(u32::from_le_bytes(length) as usize)
    {
        if entry[offset_of!(Dirent, d_type)] == FILETYPE_SYMBOLIC_LINK.raw() {
            links.push(String::from_utf8_lossy(name).into_owned());
        }
        listing = rest;
    }
    links
}

#[cfg(not(target_family = "wasm"))]
pub fn links_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let links = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_symlink()));
    links.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
}
