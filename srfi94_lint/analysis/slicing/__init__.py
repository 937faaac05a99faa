"""Finds the parts of a function that can matter to its operations."""
