"""The project's files: their contents, their imports and what they define."""
