# Builds and tries a binary on each platform, and packs them for npm. A tag also gets a draft release with the tarball
# and the VS Code extension.
# It publishes to npm only when it is started by hand with `publish`, which needs the secret NPM_TOKEN.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:
    inputs:
      publish:
        description: Publish to npm
        type: boolean
        default: false

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        # The container has glibc 2.31, so that the binary runs on older systems than the runner.
        include:
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04, container: "rust:bullseye" }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm, container: "rust:bullseye" }
          - { target: x86_64-unknown-linux-musl, runner: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-musl, runner: ubuntu-24.04-arm }
          - { target: x86_64-apple-darwin, runner: macos-15-intel }
          - { target: aarch64-apple-darwin, runner: macos-15 }
          - { target: x86_64-pc-windows-msvc, runner: windows-2025 }
          - { target: aarch64-pc-windows-msvc, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v7
      - if: endsWith(matrix.target, 'musl')
        run: |
          sudo apt-get update -qq && sudo apt-get install -qq musl-tools
          echo "CC_${TARGET//-/_}=musl-gcc" >> "$GITHUB_ENV"
      - run: |
          rustup toolchain install stable --profile minimal --target "$TARGET"
          cargo +stable install --locked --path . --target "$TARGET" --root built
      - name: Audit the demo, which has findings
        run: |
          status=0
          built/bin/bivar audit corpus/demo || status=$?
          test "$status" = 1
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: built/bin/
          if-no-files-found: error

  pack:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - uses: actions/download-artifact@v8
        with:
          path: binaries
      - run: |
          for binary in binaries/*/bivar*; do set -- "$@" "$(basename "$(dirname "$binary")")=$binary"; done
          node npm/pack.mjs --out release "$@"
          node npm/pack.mjs --out split --split "$@" | tee packed.txt
      - name: Install it with each package manager
        working-directory: npm/test
        run: npm install --ignore-scripts && npm test
        env:
          BIVAR: ${{ github.workspace }}/binaries/x86_64-unknown-linux-gnu/bivar
      - name: Pack the VS Code extension
        working-directory: editors/vscode
        run: npm install --ignore-scripts && npm run package && cp ./*.vsix ../../release/
      - uses: actions/upload-artifact@v7
        with:
          name: release
          path: release/
      - if: github.event_name == 'push'
        run: |
          test -f "release/bivar-${GITHUB_REF_NAME#v}.tgz"
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes release/*
        env:
          GH_TOKEN: ${{ github.token }}
      # The launcher is listed last, so it is never there without its binaries.
      - if: inputs.publish
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" "$NPM_TOKEN"
          while read -r tarball; do npm publish "./$tarball"; done < packed.txt
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
