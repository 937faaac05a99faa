"""Runs the analysis over many files, with a cache and worker processes."""
