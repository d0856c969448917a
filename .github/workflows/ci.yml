name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: .ci/run

  # GitHub sets CI, so a server that is missing here fails the run. Both images have Chrome, and Windows has PostgreSQL.
  tests:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: macos-latest
            servers: brew install postgresql@17 mosquitto libcoap wrk
          - os: windows-latest
            servers: choco install mosquitto --yes --no-progress
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: ${{ matrix.servers }}
      - run: npm test

  # .ci/run does the same for Linux.
  nodes:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
        node: ['20.19.0', '22', '24']
    runs-on: ${{ matrix.os }}
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: node tools/build/setup.mjs
      - run: node tools/build/compile.mjs
      - run: node e2e/package/check-node.mjs
