# Copy to .github/workflows/bivar.yml. bivar must be among the project's dependencies: see docs/install.md.
name: bivar nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: bivar

jobs:
  audit:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - run: npm ci --ignore-scripts
      - name: Generate the base tsconfigs of SvelteKit and Nuxt, which the install's scripts would have
        run: |
          for file in $(git grep -lF '"./.svelte-kit/' -- '*sconfig.json'); do (cd "$(dirname "$file")" && npx --no -- svelte-kit sync); done
          for file in $(git grep -lF '"./.nuxt/' -- '*sconfig.json'); do (cd "$(dirname "$file")" && npx --no -- nuxt prepare); done
      - run: npx --no -- bivar audit --shard "$SHARD" --format json --fail-on none --out bivar-shard
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
      - uses: actions/upload-artifact@v7
        with:
          name: shard-${{ matrix.shard }}
          path: bivar-shard/report.json
          retention-days: 1

  report:
    needs: audit
    runs-on: ubuntu-latest
    permissions:
      actions: read
      contents: read
      security-events: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - run: npm ci --ignore-scripts
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          path: ${{ runner.temp }}/parts
      - uses: actions/cache/restore@v6
        with:
          path: bivar-state
          key: bivar-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: bivar-
      - name: Merge, and fail on what is new since last night
        run: |
          if [ -f bivar-state/report.json ]; then set -- --baseline bivar-state/report.json; else set -- --fail-on none; fi
          npx --no -- bivar merge "$RUNNER_TEMP"/parts/shard-* "$@" \
            --source-url "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/blob/$GITHUB_SHA/{path}#L{line}" \
            --format csv,json,html,sarif,markdown --history bivar-state/history --out bivar-reports
      - id: keep
        if: ${{ !cancelled() && hashFiles('bivar-reports/report.json') != '' }}
        run: |
          cp bivar-reports/report.json bivar-state/report.json
          cat bivar-reports/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() && steps.keep.outcome == 'success' }}
        uses: actions/cache/save@v6
        with:
          path: bivar-state
          key: bivar-${{ github.run_id }}-${{ github.run_attempt }}
      - if: ${{ !cancelled() && steps.keep.outcome == 'success' }}
        uses: actions/upload-artifact@v7
        with:
          name: bivar-reports
          path: bivar-reports
      # Leave this step out if the repository has no code scanning.
      - if: ${{ !cancelled() && steps.keep.outcome == 'success' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: bivar-reports/report.sarif
