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
      - name: Generate the base tsconfigs of SvelteKit and Nuxt, which the install's scripts would have
        run: |
          for file in $(git grep -lF '"./.svelte-kit/' -- '*sconfig.json'); do (cd "$(dirname "$file")" && npx --no -- svelte-kit sync); done
          for file in $(git grep -lF '"./.nuxt/' -- '*sconfig.json'); do (cd "$(dirname "$file")" && npx --no -- nuxt prepare); done
      - name: Fail on what the pull request adds to the committed baseline
        run: |
          if [ -f bivar.baseline ]; then set -- --baseline bivar.baseline; fi
          npx --no -- bivar check --changed=HEAD^1 --output-format github "$@"
