"""Evidence that is particular to tensors: short floats, epsilons, and gradients."""
