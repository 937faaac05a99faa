"""Runs and caches the checks for the mypy plugin. Nothing here imports mypy."""
