"""Starts runs, and works out what they share: globals, attributes and results."""
