//! Judgments that several rules share. A helper that one rule uses lives with that rule.

pub(crate) mod aliasing;
pub(crate) mod bivariance;
pub(crate) mod brands;
pub(crate) mod early_reads;
pub(crate) mod empty_types;
pub(crate) mod key_casts;
pub(crate) mod misfits;
pub(crate) mod name_patterns;
pub(crate) mod overrides;
pub(crate) mod peer_comments;
pub(crate) mod registries;
pub(crate) mod rejection;
pub(crate) mod reliance;
pub(crate) mod test_code;
pub(crate) mod typos;
pub(crate) mod usage;
