# Copy to .github/workflows/bivar-pull-request.yml. bivar must be among the project's dependencies: see docs/install.md.
name: bivar

on: pull_request

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      # This is the pull request merged into its base, so the first parent is the base.
      - uses: actions/checkout@v7
        with:
          fetch-depth: 2
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - run: npm ci --ignore-scripts
      - name: Fail on what the pull request adds to the committed baseline
        run: |
          if [ -f bivar-baseline.json ]; then set -- --baseline bivar-baseline.json; fi
          npx --no -- bivar check --changed=HEAD^1 --output-format github "$@"
