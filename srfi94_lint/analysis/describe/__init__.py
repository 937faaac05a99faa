"""Puts a function's requirements and result into words, for `infer` and the editor."""
