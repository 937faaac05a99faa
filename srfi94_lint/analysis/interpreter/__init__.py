"""A run, and the steps that the language and the library models are both built from."""
