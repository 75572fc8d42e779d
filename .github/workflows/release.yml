# Builds and smoke-tests every edition. The downloads are left as the run's artifacts; see docs/installing.md.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs on no older glibc than its builder's.
        system: [ubuntu-22.04, windows-2022, macos-15]
        edition: [read, train, gpu]
        exclude:
          - { system: macos-15, edition: gpu } # `train` uses Apple's GPU already
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Get Qt's system libraries, and room
        if: runner.os == 'Linux'
        run: |
          sudo rm -rf /usr/local/lib/android /usr/share/dotnet
          sudo python3 -c "import run; run.install_packages(run.qt_packages(on_screen=True))"
      - name: Choose the build of torch
        if: matrix.edition != 'read' && runner.os != 'macOS'
        run: |
          python -m pip install uv
          python -m venv .venv-package-${{ matrix.edition }}
          uv pip install --python .venv-package-${{ matrix.edition }} \
            --torch-backend ${{ matrix.edition == 'gpu' && 'cu130' || 'cpu' }} "$(python -c 'import run; print(run.TORCH)')"
      - name: Get NSIS
        if: runner.os == 'Windows'
        run: choco upgrade nsis --yes --no-progress
      - name: Build and try it
        run: python run.py package ${{ matrix.edition }}
      - name: Try the installer
        if: runner.os == 'Windows'
        run: |
          export PATH="$PWD/.venv-package-${{ matrix.edition }}/Scripts:$PATH"
          python -m pip install pytest
          python packaging/stand_ins.py
          python -m pytest --import-mode=prepend packaging/check_installer.py
          python packaging/check_use.py ${{ matrix.edition }}
      - name: Try the disk image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint "$RUNNER_TEMP/volume"
          "$RUNNER_TEMP/volume/Inkread.app/Contents/MacOS/inkread" doctor
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.edition }}-${{ runner.os }}
          path: dist/*
          compression-level: 0

  debian:
    needs: build
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: "{read,train}-Linux"
          path: dist
          merge-multiple: true
      - run: |
          sudo apt-get update
          sudo apt-get install -y debootstrap debian-archive-keyring
          sudo packaging/check_deb.sh dist/inkread-[0-9]*.deb dist/inkread-train-*.deb
