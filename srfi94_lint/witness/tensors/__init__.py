"""Tensors and Series for the evaluator, computed with NumPy by the tables of `catalog.tensors`.

Only `forms`, `gradients` and `modules` can be imported without loading NumPy.
"""
