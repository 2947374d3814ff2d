//! The patterns of `include` and `exclude`.
//!
//! They are not ordinary globs: brackets and braces are plain text, as in `[id].tsx`, and the
//! wildcards of `include` pass over hidden names and package folders.

use std::path::{Component, Path, PathBuf};

use crate::disk::Disk;

const PACKAGE_FOLDERS: [&str; 3] = ["node_modules", "bower_components", "jspm_packages"];

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Include,
    Exclude,
}

pub struct Pattern {
    /// The part before the first wildcard.
    pub base: PathBuf,
    segments: Vec<String>,
    purpose: Purpose,
}

impl Pattern {
    /// What `absolute` shares with `folder`, the tsconfig's own, is plain text whatever it holds.
    /// So is a Windows prefix such as `\\?\UNC\`.
    pub fn new(disk: &Disk, folder: &Path, absolute: &Path, purpose: Purpose) -> Self {
        let shared = absolute.iter().zip(folder).take_while(|(left, right)| left == right).count();
        let is_plain = |part: &Component| match part {
            Component::Normal(name) => !name.to_string_lossy().contains(['*', '?']),
            _ => true,
        };
        let plain = shared + absolute.components().skip(shared).take_while(is_plain).count();
        let base: PathBuf = absolute.iter().take(plain).collect();
        let mut segments: Vec<String> =
            absolute.iter().skip(plain).map(|name| name.to_string_lossy().into_owned()).collect();
        let names_folder = match segments.last() {
            Some(last) => last == "**" || !last.contains(['.', '*', '?']),
            None => disk.is_folder(&base),
        };
        if purpose == Purpose::Exclude {
            segments.push("**".to_owned());
        } else if names_folder {
            segments.extend(["**".to_owned(), "*".to_owned()]);
        }
        Self { base, segments, purpose }
    }

    pub fn matches(&self, path: &Path) -> bool {
        self.positions_after(path).contains(&self.segments.len())
    }

    pub fn may_match_inside(&self, folder: &Path) -> bool {
        self.positions_after(folder).iter().any(|&position| position < self.segments.len())
    }

    /// How many segments may have been used up once all of `path` is matched.
    fn positions_after(&self, path: &Path) -> Vec<usize> {
        if !path
            .as_os_str()
            .as_encoded_bytes()
            .starts_with(self.base.as_os_str().as_encoded_bytes())
        {
            return Vec::new();
        }
        let Ok(rest) = path.strip_prefix(&self.base) else { return Vec::new() };
        let mut positions = Vec::new();
        self.reach(0, &mut positions);
        for name in rest {
            let name = name.to_string_lossy();
            for position in std::mem::take(&mut positions) {
                match self.segments.get(position) {
                    Some(segment) if !self.segment_matches(segment, &name) => {}
                    Some(segment) if segment == "**" => self.reach(position, &mut positions),
                    Some(_) => self.reach(position + 1, &mut positions),
                    None => {}
                }
            }
        }
        positions
    }

    /// `**` may stand for no folder at all, so reaching it also reaches what follows.
    fn reach(&self, mut position: usize, positions: &mut Vec<usize>) {
        while !positions.contains(&position) {
            positions.push(position);
            if self.segments.get(position).is_some_and(|segment| segment == "**") {
                position += 1;
            }
        }
    }

    fn segment_matches(&self, segment: &str, name: &str) -> bool {
        let is_passed_over = self.purpose == Purpose::Include
            && segment.starts_with(['*', '?'])
            && (name.starts_with('.') || PACKAGE_FOLDERS.contains(&name));
        !is_passed_over && (matches!(segment, "*" | "**") || wildcards_match(segment, name))
    }
}

fn wildcards_match(pattern: &str, name: &str) -> bool {
    let (mut pattern, mut name) = (pattern.chars(), name.chars());
    let mut after_last_star = None;
    loop {
        match pattern.next() {
            Some('*') => after_last_star = Some((pattern.clone(), name.clone())),
            wanted => match (wanted, name.next()) {
                (None, None) => return true,
                (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
                _ => {
                    let Some((rest, skipped)) = &mut after_last_star else { return false };
                    if skipped.next().is_none() {
                        return false;
                    }
                    (pattern, name) = (rest.clone(), skipped.clone());
                }
            },
        }
    }
}
