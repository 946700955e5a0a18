# Copy into .gitlab-ci.yml, add a pipeline schedule, and set the variable BIVAR_GIT_URL to where you get bivar from.
bivar-build:
  stage: build
  image: rust:1-bookworm
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  script:
    - cargo install --locked --git "$BIVAR_GIT_URL" --root bivar-tool bivar
  artifacts:
    paths: [bivar-tool/bin/bivar]
    expire_in: 1 day

bivar:
  stage: test
  image: node:lts
  needs: [bivar-build]
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  resource_group: bivar
  cache:
    key: bivar-state
    paths: [bivar-state]
    when: always
  script:
    - npm ci --ignore-scripts
    - if [ -f bivar-state/report.json ]; then set -- --baseline bivar-state/report.json; else set -- --fail-on none; fi
    - bivar-tool/bin/bivar audit "$@" --format csv,json,html,gitlab --history bivar-state/history --out bivar-reports
  after_script:
    - if [ -f bivar-reports/report.json ]; then cp bivar-reports/report.json bivar-state/report.json; fi
  artifacts:
    when: always
    paths: [bivar-reports]
    reports:
      codequality: bivar-reports/gitlab.json
