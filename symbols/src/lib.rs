//! Turns one SWC module into a compact tree with its scopes, declarations, imports and exports.
