# This workflow has been checked by actionlint, but has not yet been run.
name: Publish the course

on:
  push:
    branches: [main]

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  site:
    runs-on: ubuntu-latest
    environment: github-pages
    steps:
      - uses: actions/checkout@v5
      - run: make site
      - uses: actions/upload-pages-artifact@v4
        with:
          path: target/site
      - uses: actions/deploy-pages@v4
