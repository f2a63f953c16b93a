name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    # .ci/run installs Chromium with apt-get, which needs root and Debian's package of it.
    container:
      image: python:3.11-bookworm
      # The tests kill processes, and something must reap their orphans.
      options: --init --shm-size=1g
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
        with:
          # The upgrade tests install earlier releases from the history.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
