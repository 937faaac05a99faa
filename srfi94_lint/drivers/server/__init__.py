"""The language server.

`protocol` listens and `scheduler` runs the checks. Each answer is made from a `Snapshot` of the
open files, by `diagnostics`, `hover` or `actions`.
"""

NAME = "srfi94-lint"
