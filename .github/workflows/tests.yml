name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
        versions: [highest]
        include:
          # With a later pyparsing, the oldest Matplotlib gives deprecation warnings.
          - {os: ubuntu-latest, python: "3.11", versions: lowest-direct, also: "pyparsing>=3.2,<3.3"}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      OPENBLAS_NUM_THREADS: "1"
      # With CI set, a missing sandbox or LibreOffice fails the tests. Only Linux has both.
      STRICT: ${{ matrix.os == 'ubuntu-latest' && 'true' || '' }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install the sandbox and LibreOffice
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y bubblewrap libreoffice-calc-nogui
          # Ubuntu allows user namespaces, which bubblewrap needs, only to listed programs.
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Install demolib
        run: |
          python -m pip install uv
          uv pip install --system --resolution ${{ matrix.versions }} -e ".[test]" "${{ matrix.also || 'pyparsing>=3' }}"
          python -m playwright install chromium
      - name: Test
        run: CI=$STRICT python -m pytest -n auto --dist=loadgroup -m "not online and not wine"
      - name: Lint
        if: runner.os == 'Linux' && matrix.versions == 'highest'
        run: |
          ruff check .
          ruff format --check .
          mypy
          lint-imports

  starters:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: windows-latest, starter: start-windows.bat}
          - {os: macos-latest, starter: start-mac.command}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          path: Köln Łódź
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install and forecast, from outside the clone
        shell: pwsh
        run: '& (Resolve-Path "*/${{ matrix.starter }}") kin Germany --paths 20'
