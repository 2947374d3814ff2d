//! The host's paths as plain text, since `std::path` in Wasm knows nothing of Windows.

/// An absolute path, as the names along it.
#[derive(Clone, Debug, PartialEq)]
pub struct AbsolutePath(Vec<String>);

impl AbsolutePath {
    pub fn new(path: &str) -> Self {
        Self(Vec::new()).join(path)
    }

    /// An absolute `path` replaces this one.
    pub fn join(&self, path: &str) -> Self {
        let path = path.strip_prefix(r"\\?\").unwrap_or(path);
        let mut names = if is_absolute(path) { Vec::new() } else { self.0.clone() };
        for name in path.split(['/', '\\']) {
            match name {
                "" | "." => {}
                ".." => drop(names.pop()),
                // Tools disagree on the case of a drive letter.
                _ if names.is_empty() && name.ends_with(':') => names.push(name.to_uppercase()),
                _ => names.push(name.to_owned()),
            }
        }
        Self(names)
    }

    pub fn parent(&self) -> Self {
        self.join("..")
    }

    /// This folder and those above it, nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> {
        (0..=self.0.len()).rev().map(|length| Self(self.0[..length].to_vec()))
    }

    /// The way from `folder` to here, with `/`. It is empty if they are the same.
    pub fn relative_to(&self, folder: &Self) -> String {
        let shared = self.0.iter().zip(&folder.0).take_while(|(left, right)| left == right).count();
        let up = folder.0[shared..].iter().map(|_| "..");
        up.chain(self.0[shared..].iter().map(String::as_str)).collect::<Vec<_>>().join("/")
    }

    /// `path` as reports and the index spell it, when this is the working folder.
    pub fn spell(&self, path: &str) -> String {
        self.join(path).relative_to(self)
    }
}

fn is_absolute(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/' | b'\\', ..] | [_, b':', b'/' | b'\\', ..])
}

#[cfg(test)]
mod tests {
    use super::AbsolutePath;

    #[test]
    fn paths_are_spelled_from_the_working_folder() {
        for (folder, path, expected) in [
            ("/repo/app", "/repo/app/src/a.ts", "src/a.ts"),
            ("/repo/app/", "./src/../a.ts", "a.ts"),
            ("/repo/app", "/repo/application/a.ts", "../application/a.ts"),
            (r"C:\repo", r"c:/repo/src/a.ts", "src/a.ts"),
            (r"C:\repo", r"\\?\C:\repo\src\a.ts", "src/a.ts"),
        ] {
            assert_eq!(AbsolutePath::new(folder).spell(path), expected);
        }
    }
}
