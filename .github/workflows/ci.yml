name: CI

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

env:
  IFC_EXPRESS_OFFLINE: "1"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        rust: [stable]
        include:
          - os: ubuntu-latest
            rust: "1.89"
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install ${{ matrix.rust }} --profile minimal
      - run: cargo +${{ matrix.rust }} test --workspace --locked

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: test
    strategy:
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest, windows-11-arm]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: pypa/cibuildwheel@v3.2.0
        with:
          output-dir: dist
        env:
          # Python for Windows on Arm starts at 3.11. The wheel is for the stable interface of 3.10 all the same.
          CIBW_BUILD: ${{ matrix.os == 'windows-11-arm' && 'cp311-*' || 'cp310-*' }}
      - run: cargo build --profile dist --locked --package ifc-express-codegen --target-dir binary
      # An artifact loses the mode of its files, and an archive in it does not.
      - run: >-
          tar -czf dist/ifc-express-${{ matrix.os }}.tar.gz -C binary/dist
          ifc-express${{ runner.os == 'Windows' && '.exe' || '' }}
      - if: matrix.os == 'ubuntu-latest'
        run: pipx run build --sdist --outdir dist
      - uses: actions/upload-artifact@v4
        with:
          name: ifc-express-${{ matrix.os }}
          path: dist/*
