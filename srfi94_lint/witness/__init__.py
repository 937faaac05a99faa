"""Finds a small, ordinary input for which an operation fails.

`evaluator/` computes what a function does for concrete values, without importing or running it.
`inputs/` makes those values up, and `search/` changes them until the operation fails.
"""
