# This workflow has been checked by actionlint, but has not yet been run.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  wheels:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - run: make wheels
      - run: gh release create "$GITHUB_REF_NAME" --generate-notes target/wheels/*.whl
        env:
          GH_TOKEN: ${{ github.token }}
