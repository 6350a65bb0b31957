# This workflow has not run yet. It calls the steps of .ci/run, which have so far run only on Debian 12.
# There is no judge here, so the checks that need it are skipped, and listed at the end of the log.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  linux:
    name: Linux, every step
    runs-on: ubuntu-latest
    # The steps install Debian 12's packages, as root.
    container: rust:1-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          # `c-header` and `semver` read the released commit.
          fetch-depth: 0
      - name: Let root use the checkout, which another user owns
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          git config --global --add safe.directory "$GITHUB_WORKSPACE/.git"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/ode-ci/cargo-semver-checks-*
          key: semver-checks-${{ hashFiles('.ci/tools.sh') }}
      - name: Install the Rust of rust-toolchain.toml
        run: rustup toolchain install
      - run: .ci/run

  others:
    name: ${{ matrix.system }}, lint and test
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - name: Check files out as they were committed
        run: |
          git config --global core.autocrlf false
          git config --global core.symlinks true
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - name: Install the Rust of rust-toolchain.toml
        run: rustup toolchain install
      - run: .ci/run lint test
