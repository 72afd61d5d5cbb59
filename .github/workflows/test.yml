# This workflow has been checked by actionlint, but has not yet been run.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  kernel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install --requirement tools/requirements/dev.txt
      - run: cargo test --locked
      - run: cargo build --locked
      - run: pytest tests/test_conformance.py tests/test_execute.py tests/test_input.py tests/test_notebooks.py
        env:
          LITHP: target/debug/lithp${{ runner.os == 'Windows' && '.exe' || '' }}
          PYTHONUTF8: "1"
