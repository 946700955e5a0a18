# Copy into .gitlab-ci.yml, and add a pipeline schedule. bivar must be among the project's dependencies: see docs/install.md.
.bivar:
  stage: test
  image: node:lts
  before_script:
    - npm ci --ignore-scripts
    # Generate the base tsconfigs of SvelteKit and Nuxt, which the install's scripts would have.
    - |
      for file in $(git grep -lF '"./.svelte-kit/' -- '*sconfig.json'); do (cd "$(dirname "$file")" && npx --no -- svelte-kit sync); done
      for file in $(git grep -lF '"./.nuxt/' -- '*sconfig.json'); do (cd "$(dirname "$file")" && npx --no -- nuxt prepare); done

bivar-merge-request:
  extends: .bivar
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables:
    GIT_DEPTH: "0"
  script:
    - if [ -f bivar.baseline ]; then set -- --baseline bivar.baseline; fi
    - npx --no -- bivar check --changed="$CI_MERGE_REQUEST_DIFF_BASE_SHA" "$@"

# A merge request shows how its report differs from the target branch's, so this runs on both.
bivar-code-quality:
  extends: .bivar
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - npx --no -- bivar audit --format gitlab --fail-on none --out bivar-reports
  artifacts:
    reports:
      codequality: bivar-reports/gitlab.json

bivar-nightly:
  extends: .bivar
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  resource_group: bivar
  cache:
    key: bivar-state
    paths: [bivar-state]
    when: always
  script:
    - if [ -f bivar-state/report.json ]; then set -- --baseline bivar-state/report.json; else set -- --fail-on none; fi
    - >
      npx --no -- bivar audit "$@" --format csv,json,html --history bivar-state/history --out bivar-reports
      --source-url "$CI_PROJECT_URL/-/blob/$CI_COMMIT_SHA/{path}#L{line}"
  after_script:
    - if [ -f bivar-reports/report.json ]; then cp bivar-reports/report.json bivar-state/report.json; fi
  artifacts:
    when: always
    paths: [bivar-reports]
