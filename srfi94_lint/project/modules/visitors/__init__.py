"""The indexer's walk over an `ast`: expressions, then statements, then definitions over both."""
