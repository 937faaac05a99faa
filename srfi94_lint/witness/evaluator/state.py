"""What one evaluation keeps, and the steps that its layers ask of each other."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from srfi94_lint.syntax import ir
from srfi94_lint.witness.definitions import Definitions
from srfi94_lint.witness.inputs.forms import Form, Input, Inputs
from srfi94_lint.witness.inputs.plans import Plan
from srfi94_lint.witness.inputs.spelling import text_of
from srfi94_lint.witness.limits import MOST_ITEMS, size_of, weight
from srfi94_lint.witness.objects import MISSING, Frame, Instance, OpenMapping, Unknown
from srfi94_lint.witness.signals import EMPTY, GiveUp, Raised, Value
from srfi94_lint.witness.tensors.gradients import Differentiated

ITEMS_PER_STEP = 16


class Decision(NamedTuple):
    """The outcome of a test. For a comparison, `sides` has its operands and their sources."""

    module: ir.Module
    node: ir.Expr
    outcome: bool
    sources: int
    sides: tuple[tuple[Value, int], ...] = ()
    wanted_form: Form | None = None
    """The form for which an `isinstance` would hold."""
    subject: Input | None = None
    """The input whose own truth was tested."""


@dataclass(slots=True)
class Visit:
    """One evaluation of a node that the search watches."""

    time: int
    value: Value
    sources: int
    operands: Sequence[Value]
    """Those of the last operator or library call in it."""
    raised: Raised | None
    calls: tuple[ir.Node, ...]
    """The calls under way, outermost first."""
    path: int
    """The inputs behind every decision so far."""
    unverified: int
    """How many of the unverified calls came before."""
    is_excused: bool
    """NumPy's warnings are turned off."""


class Mismatch(Raised):
    """An exception that may only show that we have guessed an input's form wrongly."""

    def __init__(
        self,
        error: Exception,
        node: ir.Node | None,
        sources: int,
        wanted: Form,
        size: int = 0,
        choices: tuple[Value, ...] = (),
    ) -> None:
        super().__init__(error, node, sources)
        self.wanted = wanted
        self.size = size
        self.mend: Callable[[], bool] | None = None
        """Corrects the forms, where the use knows best how. It tells whether it could."""
        self.choices = choices


class State(ABC):
    """`reads` gathers a bit for each input that the current expression has used."""

    frame: Frame
    is_strict = False
    """Tests set this, so that a fault of the evaluator's own is not taken for a misuse."""

    def __init__(
        self,
        definitions: Definitions,
        inputs: Inputs,
        plan: Plan,
        steps: int,
        watched: Collection[ir.Node] = (),
    ) -> None:
        self.definitions = definitions
        self.names = definitions.names
        self.inputs = inputs
        self.plan = plan
        self.steps = steps
        self.reads = 0
        self.node: ir.Node | None = None
        """The operator or call that library code is working for."""
        self.calls: list[ir.Node] = []
        self.globals: dict[Hashable, Value] = {}
        self.global_sources: dict[Hashable, int] = {}
        self.occurrences: Counter[Hashable] = Counter()

        self.watched = watched
        self.opaque = inputs.opaque
        self.visits: dict[ir.Node, list[Visit]] = {}
        self.operands: Sequence[Value] = ()
        self.decisions: dict[tuple[ir.Node, bool], Decision] = {}
        """The first with each outcome, in the order in which they were last made."""
        self.path = 0
        self.wanted_form: Form | None = None
        self.unverified: list[str] = []
        """The calls and decorators that we passed without knowing that they let us pass."""
        self.handed_out: list[Value] = []
        """The arguments of those calls."""
        self.excused = 0
        self.modes: frozenset[str] = frozenset()
        """How tensors are computed here, as under `torch.no_grad()`."""
        self.differentiated: Differentiated | None = None
        self.mismatch: Mismatch | None = None
        """A sign of a wrong form that is no error, such as the sum of a lone number."""
        self.has_exponential = False
        self.overflows_to_infinity = False
        self.time = 0
        self.last_statement: ir.Stmt | None = None
        """If set, the run ends there unless something watched has failed."""
        self.jitter = 0
        """If not 0, the seed by which each float result is moved by a unit in the last place."""

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise GiveUp("out of steps")

    def kept(self, value: Value) -> Value:
        """A new value, paid for by its size."""
        self.spend(size_of(value) // ITEMS_PER_STEP)
        return value

    def settled(self, value: Value) -> Value:
        """What an input was made into, if it has been."""
        if type(value) is Unknown and value.value is not MISSING:
            self.reads |= value.input.sources
            return value.value
        return value

    def fail(self, error: Exception, wanted: Form | None = None, size: int = 0) -> Raised:
        """The checked code's exception, for one that an operation has raised."""
        if wanted:
            return Mismatch(error, self.node, self.reads, wanted, size)
        return Raised(error, self.node, self.reads)

    def suspect(self, wanted: Form) -> None:
        self.mismatch = self.mismatch or Mismatch(TypeError(), self.node, self.reads, wanted)

    @abstractmethod
    def evaluate(self, node: ir.Expr) -> Value: ...

    @abstractmethod
    def need(self, value: Value, form: Form) -> Value:
        """The value itself. An input that is still open is made now, to suit the use."""

    @abstractmethod
    def assume(
        self, key: Hashable, name: str, occurrence: Hashable = None, *, is_constant: bool = False
    ) -> Value:
        """A value that comes from outside. It is the same for the same key and occurrence.

        The search does not change a constant one, since it has no ground to think it could be 0.
        """

    @abstractmethod
    def attribute(self, owner: Value, name: str) -> Value: ...

    @abstractmethod
    def set_attribute(
        self, owner: Value, name: str, value: Value, *, plainly: bool = False
    ) -> None:
        """With `plainly`, a property's setter is passed over."""

    @abstractmethod
    def call(
        self,
        function: Value,
        arguments: Sequence[Value],
        keywords: Mapping[str, Value] = EMPTY,
        sources: Mapping[int | str, int] = EMPTY,
    ) -> Value:
        """`sources` has those of each argument, by position or name. Others get all of `reads`."""

    @abstractmethod
    def special(self, instance: Instance, name: str, *arguments: Value) -> Value: ...

    @abstractmethod
    def iterate(self, value: Value) -> Iterator[Value]: ...

    def paced(self, iterable: Value) -> Iterator[Value]:
        """A value's items, for a step each. A library iterator's errors become the code's."""
        items, node = self.iterate(iterable), self.node

        def pace() -> Iterator[Value]:
            while True:
                self.spend(1)
                try:
                    item = next(items, MISSING)
                except Exception as error:
                    raise Raised(error, node, self.reads) from None
                if item is MISSING:
                    return
                yield item

        return pace()

    def listed(self, iterable: Value) -> list[Value]:
        if type(iterable) in (list, tuple):
            return list(self.kept(iterable))
        node = self.node
        items = list(islice(self.paced(iterable), MOST_ITEMS + 1))
        self.node = node
        return list(self.kept(items))

    def quoted(self) -> str:
        """The current operator or call, as the user wrote it."""
        return text_of(self.frame.module, self.node) if self.node else ""

    def text(self) -> Value:
        """Formatted text, which we do not work out."""
        given, is_new = self.inputs.root((self.node, "text"), self.quoted(), assumed=True)
        if is_new:
            given.adopt(Form.TEXT, settled=True)
            given.is_constant = True
        self.reads = given.bit
        return "text"

    @abstractmethod
    def offer(self, mapping: OpenMapping, key: Value, *, optional: bool) -> None: ...

    @abstractmethod
    def offer_items(self, mapping: OpenMapping) -> None: ...

    @abstractmethod
    def truth(self, value: Value) -> bool: ...

    @abstractmethod
    def binary(self, operator: str, left: Value, right: Value) -> Value: ...

    @abstractmethod
    def run_body(self, function: ir.Function) -> None:
        """Run a function's statements in the current frame."""

    def call_back(self, function: Value, arguments: Sequence[Value]) -> Value:
        result = self.need(self.call(function, arguments), Form.NUMBER)
        self.spend(1 + weight(result) // ITEMS_PER_STEP)  # Library code will compare it.
        return result
