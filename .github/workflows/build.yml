name: Test and package

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
            app: /opt/Basin/basin-app
            display: xvfb-run --auto-servernum
          - os: macos-latest
            app: dist/mac-arm64/Basin.app/Contents/MacOS/Basin
          - os: windows-latest
            app: dist/win-unpacked/Basin.exe
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci --loglevel=warn
      - run: npx playwright-core install --with-deps chromium
      - run: npm run lint && npm run typecheck
      - run: npm test
      - name: Install from a tarball and from git
        if: runner.os != 'Windows'
        run: test/install
      - run: npm run package
      - name: Install the .deb
        if: runner.os == 'Linux'
        run: sudo apt-get install -y ./dist/*.deb
      - name: Open the packaged window and run a study in it
        run: ${{ matrix.display }} npm test -- test/main/electron/smoke.test.ts
        env:
          BASIN_APP: ${{ matrix.app }}
      - uses: actions/upload-artifact@v4
        with:
          name: basin-${{ matrix.os }}
          path: |
            dist/*.deb
            dist/*.dmg
            dist/*.exe
