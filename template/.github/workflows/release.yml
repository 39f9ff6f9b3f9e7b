name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    uses: ./.github/workflows/test.yml

  # Each platform builds and starts its own zip. One that is not listed here is cross-compiled in the last job.
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      matrix:
        include:
          - { target: linux_amd64, runner: ubuntu-24.04 }
          - { target: linux_arm64, runner: ubuntu-24.04-arm }
          - { target: darwin_amd64, runner: macos-15-intel }
          - { target: darwin_arm64, runner: macos-15 }
          - { target: windows_amd64, runner: windows-2025 }
          - { target: windows_arm64, runner: windows-11-arm }
    steps:
      # Files that the provider embeds must be the same on Windows.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: actions/setup-node@48b55a011bda9f5d6aeb4c2d9c7362e8dae4041e # v6.4.0
        with:
          node-version: 22
      - name: Download the previous release, to check for breaking changes
        if: matrix.target == 'linux_amd64'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          this="${GITHUB_REF_NAME%%-*}"
          tags=$(gh release list --exclude-drafts --exclude-pre-releases --limit 1000 --json tagName --jq '.[].tagName')
          previous=$(printf '%s\n' "$tags" "$this" | sort -uV | awk -v this="$this" '$0 == this { print last } /^v[0-9]/ { last = $0 }')
          if [ -n "$previous" ]; then
            gh release download "$previous" --dir dist --pattern '*_linux_amd64.zip' --pattern '*_SHA256SUMS'
          fi
      - run: npm ci
      - run: npx --no -- terrabun release --split --version "$GITHUB_REF_NAME"
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: part-${{ matrix.target }}
          path: dist/${{ matrix.target }}
          if-no-files-found: error
          compression-level: 0
          retention-days: 7

  # Only this job has the key. It runs pinned actions and the lock file's terrabun: no install script, and not the provider.
  release:
    needs: [test, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: actions/setup-node@48b55a011bda9f5d6aeb4c2d9c7362e8dae4041e # v6.4.0
        with:
          node-version: 22.20.0
          package-manager-cache: false
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          pattern: part-*
          path: ${{ runner.temp }}/parts
      - run: npm ci --ignore-scripts
      - run: npx --no -- terrabun release --merge "$RUNNER_TEMP/parts" --version "$GITHUB_REF_NAME"
        env:
          GPG_PRIVATE_KEY: ${{ secrets.GPG_PRIVATE_KEY }}
          PASSPHRASE: ${{ secrets.PASSPHRASE }}
      - run: npx --no -- terrabun publish github
        env:
          GITHUB_TOKEN: ${{ github.token }}
