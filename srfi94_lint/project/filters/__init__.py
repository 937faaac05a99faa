"""What keeps a finding from being shown: `# noqa` comments and the baseline."""
