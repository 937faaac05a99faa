"""PyTorch, JAX, TensorFlow, Keras, einops and pandas: one model of arrays, and a table for each.

A table maps a library's functions and methods to operations of the model, and their parameters to
roles. An operation has a row in `rows.py`, or is a formula of others in `formulas.py`, or is one of
the few that the analysis and the evaluator each spell out. Both read the same tables.
"""
