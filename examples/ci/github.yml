# Copy to .github/workflows/bivar.yml, and set the repository variable BIVAR_GIT_URL to where you get bivar from.
name: bivar

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: bivar

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - run: |
          rustup toolchain install stable --profile minimal
          cargo +stable install --locked --git "$BIVAR_GIT_URL" --root tool bivar
        env:
          BIVAR_GIT_URL: ${{ vars.BIVAR_GIT_URL }}
      - uses: actions/upload-artifact@v4
        with:
          name: tool
          path: tool/bin/bivar
          retention-days: 1

  audit:
    needs: build
    runs-on: ubuntu-latest
    strategy:
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: lts/*
      - run: npm ci --ignore-scripts
      - uses: actions/download-artifact@v4
        with:
          name: tool
          path: ${{ runner.temp }}
      - run: |
          chmod +x "$RUNNER_TEMP/bivar"
          "$RUNNER_TEMP/bivar" audit --shard "$SHARD" --format json --fail-on none --out bivar-shard
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
      - uses: actions/upload-artifact@v4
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
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: ${{ runner.temp }}/parts
      - uses: actions/cache/restore@v4
        with:
          path: bivar-state
          key: bivar-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: bivar-
      - name: Merge, and fail on what is new since last night
        run: |
          chmod +x "$RUNNER_TEMP/parts/tool/bivar"
          if [ -f bivar-state/report.json ]; then set -- --baseline bivar-state/report.json; else set -- --fail-on none; fi
          "$RUNNER_TEMP/parts/tool/bivar" merge "$RUNNER_TEMP"/parts/shard-* "$@" \
            --format csv,json,html,sarif,markdown --history bivar-state/history --out bivar-reports
      - id: keep
        if: ${{ !cancelled() && hashFiles('bivar-reports/report.json') != '' }}
        run: |
          cp bivar-reports/report.json bivar-state/report.json
          cat bivar-reports/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() && steps.keep.outcome == 'success' }}
        uses: actions/cache/save@v4
        with:
          path: bivar-state
          key: bivar-${{ github.run_id }}-${{ github.run_attempt }}
      - if: ${{ !cancelled() && steps.keep.outcome == 'success' }}
        uses: actions/upload-artifact@v4
        with:
          name: bivar-reports
          path: bivar-reports
      # Leave this step out if the repository has no code scanning.
      - if: ${{ !cancelled() && steps.keep.outcome == 'success' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: bivar-reports/report.sarif
