# For a team that has `strict` on already: fails a pull request that narrows a method. See docs/methods.md.
# Copy to .github/workflows/bivar-methods.yml, and commit the file that `bivar baseline --out bivar.baseline` writes.
name: bivar methods

on: pull_request

permissions:
  contents: read

jobs:
  methods:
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
      - name: Fail on a declaration at fault that the baseline does not have
        run: npx --no -- bivar check --changed=HEAD^1 --fail-on method --by cause --baseline bivar.baseline --output-format github
