# Runs what a change must pass, on every pull request and on main.
name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      # The `rust-version` of Cargo.toml, so that a new lint in Clippy fails no unrelated change.
      - run: |
          rustup toolchain install 1.95 --no-self-update --profile minimal --component clippy,rustfmt --target wasm32-wasip1
          rustup default 1.95
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cargo/registry
            target
          key: cargo-1.95-${{ hashFiles('Cargo.lock') }}
      - run: .ci/run
