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
          - { cli: tofu, version: 1.11.5 }
          - { cli: tofu, version: 1.12.6 }
    env:
      TF_ACC_TERRAFORM_PATH: ${{ matrix.cli }}
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: actions/setup-node@48b55a011bda9f5d6aeb4c2d9c7362e8dae4041e # v6.4.0
        with:
          node-version: 20
      - if: matrix.cli == 'terraform'
        uses: hashicorp/setup-terraform@5e8dbf3c6d9deaf4193ca7a8fb23f2ac83bb6c85 # v4.0.0
        with:
          terraform_version: ${{ matrix.version }}
          terraform_wrapper: false
      - if: matrix.cli == 'tofu'
        uses: opentofu/setup-opentofu@9d84900f3238fab8cd84ce47d658d25dd008be2f # v1.0.8
        with:
          tofu_version: ${{ matrix.version }}
          tofu_wrapper: false
      # Ubuntu restricts user namespaces. Two tests need them, and a skipped test fails the run.
      - run: sudo sysctl --write kernel.apparmor_restrict_unprivileged_userns=0
      - run: bash .ci/run --one-cli
