name: test

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 1 * *"

permissions:
  contents: read

jobs:
  quick:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13", "3.15"]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # the tests update copies of earlier releases
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python run.py test

  all:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Once a month, unpin to meet the newest libraries
        if: github.event_name == 'schedule'
        run: |
          sed -i 's/==/>=/' requirements.txt requirements/*.txt
          echo BLR_UNPINNED=1 >> "$GITHUB_ENV"
      - name: python run.py test --all, then ruff and mypy
        run: .ci/run
