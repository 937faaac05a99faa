"""Calls of the tensor libraries and pandas, by the tables of `catalog.tensors`."""
