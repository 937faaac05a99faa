"""Which files to check, and under which settings."""
