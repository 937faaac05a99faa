"""The search for failing inputs, and the wording of what it finds."""
