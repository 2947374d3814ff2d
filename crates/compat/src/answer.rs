//! Answers that can say "we do not know".

/// Why something could not be worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    UnresolvedImport,
    UnresolvedName,
    /// The built-in prelude lacks the declaration or member.
    MissingLibrary,
    ComputedKey,
    Circular,
    Budget,
    Inference,
    Narrowing,
    Unsupported,
}

impl Cause {
    pub const ALL: [Self; 9] = [
        Self::UnresolvedImport,
        Self::UnresolvedName,
        Self::MissingLibrary,
        Self::ComputedKey,
        Self::Circular,
        Self::Budget,
        Self::Inference,
        Self::Narrowing,
        Self::Unsupported,
    ];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::UnresolvedImport => "unresolved-import",
            Self::UnresolvedName => "unresolved-name",
            Self::MissingLibrary => "missing-library",
            Self::ComputedKey => "computed-key",
            Self::Circular => "circular",
            Self::Budget => "budget",
            Self::Inference => "inference",
            Self::Narrowing => "narrowing",
            Self::Unsupported => "unsupported",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Answer {
    Yes,
    No,
    Unknown(Cause),
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl std::ops::Not for Answer {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Yes => Self::No,
            Self::No => Self::Yes,
            unknown => unknown,
        }
    }
}

impl Answer {
    /// No beats unknown.
    pub fn and(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Yes => other(),
            Self::No => self,
            Self::Unknown(_) if other() == Self::No => Self::No,
            Self::Unknown(_) => self,
        }
    }

    /// Yes beats unknown.
    pub fn or(self, other: impl FnOnce() -> Self) -> Self {
        !(!self).and(|| !other())
    }

    pub fn all(answers: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::Yes;
        for answer in answers {
            all = all.and(|| answer);
            if matches!(all, Self::No | Self::Unknown(Cause::Budget)) {
                break;
            }
        }
        all
    }

    pub fn any(answers: impl IntoIterator<Item = Self>) -> Self {
        !Self::all(answers.into_iter().map(|answer| !answer))
    }

    /// For callers that must branch, and so must pass an unknown on.
    pub fn decided(self) -> Result<bool, Cause> {
        match self {
            Self::Unknown(cause) => Err(cause),
            definite => Ok(definite == Self::Yes),
        }
    }
}

/// The result of looking for a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup<T> {
    Found(T),
    Absent,
    Unknown(Cause),
}

impl<T> Lookup<T> {
    pub fn found(self) -> Option<T> {
        match self {
            Self::Found(found) => Some(found),
            _ => None,
        }
    }

    pub fn exists(&self) -> Answer {
        match self {
            Self::Found(_) => Answer::Yes,
            Self::Absent => Answer::No,
            Self::Unknown(cause) => Answer::Unknown(*cause),
        }
    }

    /// Looks elsewhere only when it is certainly not here.
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if matches!(self, Self::Absent) { other() } else { self }
    }

    pub fn decided(self) -> Result<Option<T>, Cause> {
        match self {
            Self::Unknown(cause) => Err(cause),
            definite => Ok(definite.found()),
        }
    }
}
