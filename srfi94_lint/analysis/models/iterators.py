"""`filter` and `itertools`: what their items are, and whether there are any."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import Arguments
from srfi94_lint.analysis.interpreter.conditions import truth
from srfi94_lint.analysis.interpreter.iteration import consume, count_of, element
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models.builtins import Model
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import (
    collection,
    current,
    element_shape,
    escape,
    kind_of,
    shape_of,
)
from srfi94_lint.analysis.state.narrowing import assume
from srfi94_lint.analysis.state.terms import Shape, Site, Term, Unreachable, literal, tick
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values import arithmetic
from srfi94_lint.values.number import (
    ARRAY,
    INF,
    INT,
    NOT_A_NUMBER,
    OBJECT,
    SIZE,
    Bound,
    constant,
    make,
)

_PARTS = 24


def _iterator(
    run: Run, site: Site, item: Shape, sources: Sequence[Term] = (), least: Bound = 0
) -> Term | None:
    """It reads `sources` as it goes, so it is known only for as long as they do not change."""
    if any(
        source.op is Op.EFFECTFUL_ITERATOR or kind_of(source) == "instance" for source in sources
    ):
        return None
    length = Term(Op.LEN, SIZE.within(min(least, 1), SIZE.high), tuple(sources), site)
    result = collection("iterator", length, item, site, tuple(sources))
    result.op = Op.MAP
    for source in sources:
        escape(source)
        result.cells += source.cells
    return result


def _sources(run: Run, arguments: Arguments) -> list[Term]:
    return [current(run.state, argument.term) for argument in arguments.positional]


def _least(run: Run, source: Term) -> Bound:
    return 0 if kind_of(source) == "iterator" else run.number(count_of(run, source)).low


def _tuple_of(items: Sequence[Shape]) -> Shape:
    size, every = Shape(constant(len(items))), shapes.join_all(list(items))
    return Shape(NOT_A_NUMBER, "tuple", size, every, items=tuple(items), born=tick())


def _count(run: Run, _: str, arguments: Arguments) -> Term | None:
    site = run.site(arguments.node)
    start, step = (
        given.term if (given := arguments.get(index, name)) else literal(default, site)
        for index, name, default in ((0, "start", 0), (1, "step", 1))
    )
    first, stride = run.number(start), run.number(step)
    if (first.kinds | stride.kinds) & OBJECT or (first.form | stride.form) & ARRAY:
        return None
    number = arithmetic.add(first, arithmetic.total(stride, SIZE))
    # Like a grid, it is evidence for its first value.
    grid = Term(Op.GRID, number, (start, Term(Op.UNKNOWN, make(INT, -INF, INF))), site)
    return _iterator(run, site, Shape(number, samples=(grid,)), least=1)


def _repeat(run: Run, _: str, arguments: Arguments) -> Term | None:
    value, times = arguments.get(0, "object"), arguments.get(1, "times")
    if value is None:
        return None
    escape(value.term)
    least = max(run.number(times.term).low, 0) if times else 1
    return _iterator(run, run.site(arguments.node), shape_of(run.state, value.term), least=least)


def _chain(run: Run, _: str, arguments: Arguments) -> Term | None:
    sources = _sources(run, arguments)
    item = shapes.join_all([element_shape(run.state, source) for source in sources])
    least = max((_least(run, source) for source in sources), default=0)
    return _iterator(run, run.site(arguments.node), item, sources, least)


def _some_of(run: Run, name: str, arguments: Arguments) -> Term | None:
    """Items of the first argument. Those that are left out may be the very ones that fail."""
    if not (sources := _sources(run, arguments)[:1]):
        return None
    item, is_whole = element_shape(run.state, sources[0]), name == "itertools.cycle"
    item = item if is_whole else replace(item, samples=())
    least = _least(run, sources[0]) if is_whole else 0
    return _iterator(run, run.site(arguments.node), item, sources, least)


def _pairwise(run: Run, _: str, arguments: Arguments) -> Term | None:
    if len(sources := _sources(run, arguments)) != 1:
        return None
    item = replace(element_shape(run.state, sources[0]), samples=())
    least = max(_least(run, sources[0]) - 1, 0)
    return _iterator(run, run.site(arguments.node), _tuple_of([item, item]), sources, least)


def _product(run: Run, _: str, arguments: Arguments) -> Term | None:
    """It reads its arguments at once."""
    sources = _sources(run, arguments)
    items = [element_shape(run.state, source) for source in sources]
    least = min((_least(run, source) for source in sources), default=1)
    for source in sources:
        consume(run, source)
        escape(source)
    pair = (
        replace(_tuple_of(items), size=None, items=None) if arguments.keywords else _tuple_of(items)
    )
    return _iterator(run, run.site(arguments.node), pair, least=least)


def _combinations(run: Run, _: str, arguments: Arguments) -> Term | None:
    if not (sources := _sources(run, arguments)[:1]):
        return None
    item = replace(element_shape(run.state, sources[0]), samples=())
    consume(run, sources[0])
    escape(sources[0])
    group = Shape(NOT_A_NUMBER, "tuple", element=item, born=tick())
    return _iterator(run, run.site(arguments.node), group)


def filtered(run: Run, arguments: Arguments, test: Callable[[Term], Term]) -> Term | None:
    """`filter`, if its test looks at nothing but the item, so that it may run at any time."""
    function, source = arguments.positional[0], current(run.state, arguments.positional[1].term)
    site, state, before = run.site(arguments.node), run.state, _effects(run)
    run.state = state.copy()
    try:
        item = element(run, source, site)
        condition = truth(run, test(item), function.node)
        if _effects(run) != before or not _depends_only_on(condition, item, function.node):
            return None
        assume(run.state.facts, condition, True)
        kept = replace(shape_of(run.state, item), samples=())
    except Unreachable:
        return None
    finally:
        run.state = state
    result = _iterator(run, site, kept, [source])
    if result and result.length:
        result.length.op = Op.FILTERED_LEN
    return result


def _effects(run: Run) -> tuple[int, int]:
    return len(run.memory.touched), run.memory.writes


def _depends_only_on(condition: Term, item: Term, function: ir.Node) -> bool:
    queue = [condition]
    for part in queue:
        if part is item or (part.op is Op.LEN and part.args == (item,)):
            continue
        is_written_inside = part.site and function.start <= part.site.node.start < function.end
        if len(queue) > _PARTS or not (is_written_inside if part.fixed else part.transfer):
            return False
        queue += () if part.fixed else part.args
    return True


def _itertools(names: str, model: Model) -> dict[str, Model]:
    return {f"itertools.{name}": model for name in names.split()}


MODELS: dict[str, Model] = {
    **_itertools("count", _count),
    **_itertools("repeat", _repeat),
    **_itertools("chain", _chain),
    **_itertools("cycle islice", _some_of),
    **_itertools("pairwise", _pairwise),
    **_itertools("product", _product),
    **_itertools("combinations combinations_with_replacement permutations", _combinations),
}
