"""The pure library functions that the evaluator computes. Any other result is assumed."""
