name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    name: ${{ matrix.cli }} ${{ matrix.version }}
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        include:
          - { cli: terraform, version: 1.5.7 }
          - { cli: terraform, version: 1.11.4 }
          - { cli: terraform, version: 1.15.9 }
          - { cli: terraform, version: 1.17.0-alpha20260812 }
          - { cli: tofu, version: 1.12.6 }
    env:
      TF_ACC_TERRAFORM_PATH: ${{ matrix.cli }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - if: matrix.cli == 'terraform'
        uses: hashicorp/setup-terraform@v3
        with:
          terraform_version: ${{ matrix.version }}
          terraform_wrapper: false
      - if: matrix.cli == 'tofu'
        uses: opentofu/setup-opentofu@v1
        with:
          tofu_version: ${{ matrix.version }}
          tofu_wrapper: false
      - run: bash .ci/run
