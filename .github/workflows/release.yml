# Builds the binaries and the plugin for a tag such as v0.1.0, and attaches them and the npm
# tarballs to a draft release. It publishes to no registry.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  binary:
    strategy:
      matrix:
        include:
          # The Linux binaries are static, so one serves glibc and musl.
          - { platform: linux-x64, runner: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { platform: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin }
          - { platform: win32-x64, runner: windows-2025, target: x86_64-pc-windows-msvc, ending: .exe }
          - { platform: win32-arm64, runner: windows-11-arm, target: aarch64-pc-windows-msvc, ending: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      BINARY: target/${{ matrix.target }}/release/soundcheck${{ matrix.ending }}
    steps:
      - uses: actions/checkout@v4
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install --yes musl-tools
          echo TARGET_CC=musl-gcc >> "$GITHUB_ENV"
      - run: rustup update stable --no-self-update && rustup target add ${{ matrix.target }}
      - run: cargo build --release --locked --target ${{ matrix.target }}
      - name: Lint the example
        run: |
          status=0
          "$BINARY" examples/shop || status=$?
          test "$status" = 1
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: ${{ env.BINARY }}
          if-no-files-found: error

  release:
    needs: binary
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Check the tag
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./plugin/package.json").version')"
      - uses: actions/download-artifact@v4
        with:
          path: ${{ runner.temp }}/binaries
      - name: Test the packages in every host
        run: |
          rustup update stable --no-self-update
          chmod +x "$RUNNER_TEMP"/binaries/*/soundcheck*
          npm --prefix plugin run build
          SOUNDCHECK_BIN="$RUNNER_TEMP/binaries/linux-x64/soundcheck" npm --prefix plugin test
      - name: Pack
        run: |
          mkdir dist
          builds=()
          for folder in "$RUNNER_TEMP"/binaries/*; do
            platform=$(basename "$folder")
            builds+=("$platform=$(ls "$folder"/soundcheck*)")
            tar -czf "dist/soundcheck-$platform.tar.gz" LICENSE -C "$folder" "$(ls "$folder")"
          done
          node npm/pack.mjs "${builds[@]}"
          npm pack ./plugin --pack-destination dist
          (cd dist && sha256sum -- * > SHA256SUMS)
      - name: Draft the release
        if: github.ref_type == 'tag'
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
