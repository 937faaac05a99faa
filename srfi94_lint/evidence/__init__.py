"""Looks for a reason to believe that a bad value reaches an operation that is not proved.

A *source* is a place where the code shows that a term can take some value. A *flow* is a way from
a source to the operand. It is evidence if a trial, which supposes that value and computes onward,
ends outside the domain, and if the author has not answered it with a guard. Most evidence also
needs a witness before it is reported: see `rules.weighing`.
"""
