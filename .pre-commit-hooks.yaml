- id: srfi94-lint
  name: srfi94-lint
  description: Find math domain errors, silent NaNs and zero divisors before the code runs.
  entry: srfi94-lint check --force-exclude
  language: python
  types_or: [python, jupyter]
  # The checker uses all cores itself, and shares work between files.
  require_serial: true
  minimum_pre_commit_version: "2.9.2"

- id: srfi94-lint-staged
  name: srfi94-lint (staged changes)
  description: Report only the findings that this commit brings, `possible` ones included.
  entry: srfi94-lint check --staged
  language: python
  # It asks git for the changes, which may be a deleted file or reach one that is not staged.
  pass_filenames: false
  always_run: true
  stages: [pre-commit]
  minimum_pre_commit_version: "3.2.0"
