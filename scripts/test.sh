#!/usr/bin/env bash
# Runs every test: the Rust crates, the Node tests in tests/, and the plugin's.
set -euo pipefail
cd "$(dirname "$0")/.."

step() { printf '\n==> %s\n' "$*"; }

for tool in cargo node npm; do
  command -v "$tool" >/dev/null || {
    echo "$tool is missing. The tests need Rust 1.95 or later, and Node.js 20.19 or later with npm." >&2
    exit 2
  }
done

cat <<'NOTICE'
This installs:
  - the crates in Cargo.lock, into Cargo's cache
  - the npm packages in package-lock.json (TypeScript, a linter, schema validators), into node_modules/
  - Rust's wasm32-wasip1 target if it is missing: with rustup, or else as Debian's rustc-web,
    cargo-web, rust-web-src and wasi-libc packages
  - the bundlers in tests/bundlers/versions/, into a temporary folder that is removed afterwards
NOTICE

step "Installing npm packages"
npm ci --no-audit --no-fund

step "Rust tests"
cargo test --workspace --locked

# The Node tests drive the binary that `cargo test` has just built.
export SOUNDCHECK_BIN="${CARGO_TARGET_DIR:-$PWD/target}/debug/soundcheck"

step "Node tests"
find tests -name '*.test.mjs' -not -path '*/node_modules/*' -not -path 'tests/bundlers/*' -print0 |
  sort -z | xargs -0 node --test

step "Building the plugin"
npm --prefix plugin run build

step "Plugin and bundler tests"
npm --prefix plugin test

step "All tests passed"
