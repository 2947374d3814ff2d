//! The rules, with their configuration, suppressions and findings.
