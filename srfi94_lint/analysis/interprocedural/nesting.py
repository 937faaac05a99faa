"""How deep inside the inference of attributes and results a run is.

An inference at one depth uses only those of the next, and the last uses none. So there is no cycle
among them, and what each finds does not depend on which was asked for first.
"""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from srfi94_lint.analysis.state.terms import Shape, in_the_past

DEEPEST = 2


@dataclass(slots=True)
class Guess:
    """The value so far of the attribute or result that a fixpoint is being sought for."""

    subject: Hashable
    shape: Shape
    was_read: bool = False


class Nesting:
    def __init__(self) -> None:
        self.depth = 0
        self._guess: Guess | None = None

    def guess_for(self, subject: Hashable) -> Shape | None:
        if self._guess is None or self._guess.subject != subject:
            return None
        self._guess.was_read = True
        return self._guess.shape

    @contextmanager
    def at(self, depth: int, guess: Guess | None = None) -> Iterator[None]:
        """For runs whose outcome is shared. They see no guess but their own."""
        outer, (self.depth, self._guess) = (self.depth, self._guess), (depth, guess)
        try:
            with in_the_past():
                yield
        finally:
            self.depth, self._guess = outer
