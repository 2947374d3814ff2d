//! The working folder, within what `@swc/core` survives: it can hang on a path through a symbolic
//! link, and does after a few dozen reads.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::links::links_in;

/// A larger file takes more than a few calls to read.
const LARGEST_TEXT: u64 = 4 << 20;

pub struct Disk<'a> {
    mount: &'a Path,
    top_links: OnceCell<Vec<String>>,
    /// The paths that are known not to be links.
    plain: RefCell<BTreeSet<PathBuf>>,
}

impl<'a> Disk<'a> {
    pub fn new(mount: &'a Path) -> Self {
        Self { mount, top_links: OnceCell::new(), plain: RefCell::default() }
    }

    pub fn metadata(&self, path: &str) -> io::Result<Metadata> {
        fs::metadata(self.reach(path)?)
    }

    pub fn open(&self, path: &str) -> io::Result<File> {
        File::open(self.reach(path)?)
    }

    pub fn read_text(&self, path: &str) -> io::Result<String> {
        let size = self.metadata(path)?.len();
        if size > LARGEST_TEXT {
            return Err(io::Error::other("it is too large for a plugin to read"));
        }
        let mut bytes = vec![0; size as usize];
        self.open(path)?.read_exact(&mut bytes)?;
        soundcheck_symbols::decode(bytes)
    }

    /// True for one caller in each `period`, among all modules and threads. The token is an empty
    /// folder at `path`: making one is atomic, and version control does not see it.
    pub fn take_turn(&self, path: &str, period: Duration) -> bool {
        let age = self.metadata(path).ok().and_then(|token| token.modified().ok()?.elapsed().ok());
        let token = self.mount.join(path);
        if age.is_some_and(|age| age > period) && fs::remove_dir(&token).is_err() {
            return false;
        }
        !fs::create_dir(token).is_err_and(|error| error.kind() == io::ErrorKind::AlreadyExists)
    }

    fn reach(&self, path: &str) -> io::Result<PathBuf> {
        let mut reached = self.mount.to_owned();
        let mut plain = self.plain.borrow_mut();
        for (depth, name) in path.split('/').enumerate() {
            if name == ".." {
                return Err(io::Error::other("a plugin cannot leave the working folder"));
            }
            reached.push(name);
            let is_link = match depth {
                0 => {
                    self.top_links.get_or_init(|| links_in(self.mount)).iter().any(|it| it == name)
                }
                _ => !plain.contains(&reached) && fs::read_link(&reached).is_ok(),
            };
            if is_link {
                return Err(io::Error::other("a plugin cannot follow a symbolic link"));
            }
            plain.insert(reached.clone());
        }
        Ok(reached)
    }
}
