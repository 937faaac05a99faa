"""What a change brings: the findings that one version of a repository has and another lacks."""
