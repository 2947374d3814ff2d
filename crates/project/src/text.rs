//! Reads a user's file, and tells later whether it has changed.

use std::fs::{self, File, Metadata};
use std::hash::BuildHasher;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, SystemTime};

use rustc_hash::FxBuildHasher;

const MAX_FILE_MIB: u64 = 64;
const MAX_FILE_BYTES: u64 = MAX_FILE_MIB << 20;
/// The coarsest clock among common file systems.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// Reads a file within the size limit, in whichever encoding it was saved.
pub fn read_text(path: &Path) -> io::Result<String> {
    read_with_revision(path).0
}

pub fn read_with_revision(path: &Path) -> (io::Result<String>, Revision) {
    let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
    let (metadata, text) = match opened {
        Ok((metadata, file)) => (Some(metadata.clone()), read_open(file, metadata.len())),
        Err(error) => (fs::metadata(path).ok(), Err(error)),
    };
    let stamp = metadata.as_ref().map(Stamp::of);
    let is_recent = stamp.and_then(|stamp| stamp.modified?.elapsed().ok()) < Some(CLOCK_TICK);
    let hash = text.as_deref().ok().filter(|_| is_recent).map(hash);
    (text, Revision { stamp, hash })
}

fn read_open(file: File, size: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    if size <= MAX_FILE_BYTES {
        bytes.reserve_exact(size as usize + 1);
        // A pipe or a device has no size to check beforehand.
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > MAX_FILE_BYTES {
        let message = format!("the file is larger than the limit of {MAX_FILE_MIB} MiB");
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    soundcheck_symbols::decode(bytes)
}

fn hash(text: &str) -> u64 {
    FxBuildHasher.hash_one(text)
}

/// The state in which a file was read.
#[derive(Clone, Copy)]
pub struct Revision {
    stamp: Option<Stamp>,
    /// A file that was just written can be written again under the same stamp.
    hash: Option<u64>,
}

impl Revision {
    pub fn is_current(&self, path: &Path) -> bool {
        self.stamp == fs::metadata(path).ok().as_ref().map(Stamp::of)
            && self.hash.is_none_or(|known| read_text(path).is_ok_and(|text| hash(&text) == known))
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    /// Shows a file that was renamed into place, or whose time was set back.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Self {
            size: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()),
        }
    }
}
