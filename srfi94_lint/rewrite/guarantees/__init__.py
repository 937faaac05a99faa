"""Which proofs still stand when nothing is taken on the author's word.

The checker believes every declared range and every `assert`. A run-time check may only go if it
is not the last thing that would notice a false one, so `optimize` proves each file a second time.
"""
