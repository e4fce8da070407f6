name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install --profile minimal --component clippy,rustfmt $RUSTUP_TOOLCHAIN
      - run: .ci/run
      - run: make deny

  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-22.04
          - os: macos-14
            bundle: dmg
          - os: windows-2022
            bundle: nsis
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      # Spares the Windows build an assembler.
      AWS_LC_SYS_PREBUILT_NASM: "1"
    steps:
      # The fixtures are signed and hashed, so their line ends must stay.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install --profile minimal $RUSTUP_TOOLCHAIN
      - if: runner.os == 'Linux'
        run: make package
      - if: runner.os != 'Linux'
        run: |
          cargo build --locked --release --workspace
          npm --prefix packaging ci
          packaging/node_modules/.bin/tauri bundle --bundles ${{ matrix.bundle }}
          mkdir -p target/package
          suffix=${{ runner.os == 'Windows' && '.exe' || '' }}
          cp target/release/{keyloupe,keyloupe-ceremony}$suffix target/package
          find target/release/bundle -maxdepth 2 \( -name '*.dmg' -o -name '*-setup.exe' \) -exec cp {} target/package \;
      - name: Rotate a key on the practice pod
        run: target/release/keyloupe tour
      - name: Keep a key in the system's keychain
        if: runner.os != 'Linux'
        run: |
          export PATH="$PWD/target/release:$PATH" KEYLOUPE_HOME="$RUNNER_TEMP/home"
          keyloupe key generate bot
          keyloupe sign --stored bot | keyloupe verify --stored bot
          keyloupe doctor
      - uses: actions/upload-artifact@v4
        with:
          name: keyloupe-${{ runner.os }}
          path: target/package
