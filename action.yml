name: srfi94-lint
description: Annotate the math domain errors, silent NaNs and zero divisors that a change brings.
branding:
  icon: percent
  color: blue

inputs:
  since:
    description: >-
      The revision to compare with. By default, the target branch of a pull request, the base of a
      merge group, or the commit before a push. Other events check all the code.
    default: ""
  args:
    description: More paths and flags for `srfi94-lint check`, with spaces between them.
    default: ""
  working-directory:
    description: The folder to check.
    default: "."
  python-version:
    description: The Python that runs the checker, 3.11 or later. Your own steps do not see it.
    default: "3.13"

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    - name: Install srfi94-lint
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -m venv "$RUNNER_TEMP/srfi94-lint"
        if [ "$RUNNER_OS" = Windows ]; then scripts=Scripts; else scripts=bin; fi
        "$RUNNER_TEMP/srfi94-lint/$scripts/python" -m pip install --quiet "$GITHUB_ACTION_PATH"
        echo "SRFI94_LINT=$RUNNER_TEMP/srfi94-lint/$scripts/srfi94-lint" >> "$GITHUB_ENV"

    - name: Check the change
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      # Inputs and branch names come as variables, so that the shell never takes them for code.
      env:
        SINCE: ${{ inputs.since }}
        ARGS: ${{ inputs.args }}
        BEFORE: ${{ github.event.merge_group.base_sha || github.event.before }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: |
        has() { git rev-parse --verify --quiet --end-of-options "$1^{commit}" > /dev/null; }
        since=${SINCE:-${GITHUB_BASE_REF:+origin/$GITHUB_BASE_REF}}
        if [ -n "$since$BEFORE" ] && [ "$(git rev-parse --is-shallow-repository)" = true ]; then
          git fetch --quiet --unshallow origin "$(git rev-parse HEAD)" '+refs/heads/*:refs/remotes/origin/*'
        fi
        if [ -z "$since" ] && [ -n "$BEFORE" ]; then
          # A new branch has no commit before it, and a forced push may have dropped it.
          if has "$BEFORE"; then since=$BEFORE; else since=origin/$DEFAULT_BRANCH; fi
        fi
        if [ -n "$since" ] && ! has "$since" && has "origin/$since"; then since=origin/$since; fi
        set -f
        "$SRFI94_LINT" check --output-format github ${since:+"--since=$since"} $ARGS
