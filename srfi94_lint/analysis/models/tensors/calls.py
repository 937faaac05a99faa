"""Tells whether a call, a method or an attribute is a tensor library's, and computes it."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments, opaque
from srfi94_lint.analysis.interpreter.effects import havoc, touch
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import rebind
from srfi94_lint.analysis.models.tensors import frames
from srfi94_lint.analysis.models.tensors.imports import imported_libraries, imported_packages
from srfi94_lint.analysis.models.tensors.steps import Steps
from srfi94_lint.analysis.state.contents import current, escape, instantiate, kind_of, sequence
from srfi94_lint.analysis.state.narrowing import learn
from srfi94_lint.analysis.state.store import ARRAYS
from srfi94_lint.analysis.state.terms import Shape, Term, tick, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.tensors import lookup, torch
from srfi94_lint.catalog.tensors.libraries import (
    JAX,
    PANDAS,
    TORCH,
    Library,
    libraries_in,
)
from srfi94_lint.catalog.tensors.pandas import WINDOW
from srfi94_lint.catalog.tensors.rows import any_array, any_value
from srfi94_lint.catalog.tensors.table import Function
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    FOREIGN,
    NOT_A_NUMBER,
    NUMERIC,
    NUMPY,
    OBJECT,
    TENSOR,
    meet,
)


def function(run: Run, name: str, arguments: Arguments) -> Term | None:
    """A call of a library's function or class. `None` if it is no tensor library's."""
    package = name.partition(".")[0]
    if package not in lookup.PACKAGES:
        return None
    name, library = lookup.canonical(name), lookup.PACKAGES[package]
    if layer := _layer(run, name, arguments):
        return layer
    if package == "einops":
        known = [each for term in arguments.terms for each in libraries_in(run.number(term).form)]
        if not (candidates := known or imported_libraries(run.frame.scope)):
            return None
        library = candidates[0]
        keywords = {k: v for k, v in arguments.keywords.items() if k == "reduction"}
        arguments = Arguments(arguments.node, arguments.positional, keywords)
    found = lookup.FUNCTIONS.get(name)
    if found and package != "einops":
        library = found.library
    result = found and _computed(run, library, found, arguments, is_sure=True)
    return result or _unmodelled(run, library, name, arguments)


def _unmodelled(run: Run, library: Library, name: str, arguments: Arguments) -> Term:
    """A function that only computes changes none of its arguments, but may return one."""
    site = run.site(arguments.node)
    may_write = name.endswith("_") or arguments.keywords.keys() & {"out", "inplace"}
    is_called_back = any(term.op in (Op.FUNCTION, Op.ENTITY) for term in arguments.terms)
    if may_write or is_called_back or not lookup.only_computes(name):
        return opaque(run, arguments)
    for term in arguments.terms:
        escape(term)
    return unknown(Op.CALL, arguments.terms, site, number=any_value(library))


def _computed(
    run: Run, library: Library, found: Function, arguments: Arguments, *, is_sure: bool
) -> Term | None:
    """`None` if the arguments do not fit. If it `is_sure` to be `found`, it is checked anyway."""
    node, signature = arguments.node, found.signature
    given, rest, unmodelled = found.bind(arguments.positional, arguments.keywords)
    is_spread = bool(arguments.unplaced) and signature.rest not in ("shape", "axis")
    if is_spread or (unmodelled and not is_sure):
        return None
    if rest:
        items = sequence(run.state, "tuple", [each.term for each in rest], run.site(node))
        given[signature.rest] = Argument(items, node)
    do = Steps(run, library, found.name, node)
    given = do.arguments({**signature.defaults, **given})
    if not found.is_complete(given):
        return None
    is_window = found.name.startswith(WINDOW)
    compute = frames.reduce_windows if is_window else Steps.compute
    result = compute(do, found.operation, given)
    if unmodelled:
        return None
    return _written(run, given["x"], result) if found.in_place else result


def _written(run: Run, target: Argument, value: Term) -> Term:
    """What an in-place method leaves in its receiver, as in `x.data.mul_(a).add_(b)`."""
    old = current(run.state, target.term)
    result = run.derive(Op.CONVERT, (value,), lambda x: x, None, unique=True)
    touch(run, old, ARRAYS)
    result.site, result.cells, result.born = value.site, old.cells or result.cells, tick()
    place = target.node
    while True:
        member = place.function if isinstance(place, ir.Call) else place
        if not isinstance(member, ir.Attribute):
            break
        if not (member.name == "data" if member is place else member.name.endswith("_")):
            break
        place = member.value
    rebind(run, place, result)
    return result


def method(run: Run, receiver: Argument, name: str, arguments: Arguments) -> Term | None:
    """A method of a value that is known to be a library's, or is shown to be by this use."""
    whole = arguments.after(*receiver)
    if frames.window_of(receiver.term):
        found = lookup.FUNCTIONS.get(f"{WINDOW}.{name}")
        return _computed(run, PANDAS, found, whole, is_sure=False) if found else None
    number = run.number(receiver.term)
    if kind_of(receiver.term) or not number.form & NUMPY or not number.kinds & NUMERIC:
        return None
    known = [] if number.is_foreign else libraries_in(number.form)
    found = next(filter(None, (lookup.method(library, name) for library in known)), None)
    if found is None and not known and not number.is_foreign:
        found = _by_use(run, receiver.term, name, arguments)
    is_sure = bool(known) and not number.kinds & OBJECT
    if name == "view" and any(map(_is_element_type, arguments.terms)):
        found = None  # It reads the same bytes as other numbers.
    if found and not _is_another_objects(found, whole, is_sure):
        if not is_sure and found.library is TORCH and name not in lookup.ALSO_OF_OTHER_OBJECTS:
            _learn_array(run, receiver.term, found.library)
        if result := _computed(run, found.library, found, whole, is_sure=is_sure):
            if name == "add" and not is_sure:
                havoc(run, *whole.terms)  # It may be a set.
            return result
    if not is_sure:
        return None
    return _unmodelled(run, known[0], f"{known[0].array}.{name}", whole)


def _by_use(run: Run, owner: Term, name: str, arguments: Arguments) -> Function | None:
    """The method that this must be, in the light of what the module imports."""
    number = run.number(owner)
    is_numpys = lookup.method(JAX, name) and not arguments.keywords.keys() & {"dim", "keepdim"}
    if is_numpys and (number.is_numpy or "numpy" in imported_packages(run.frame.scope)):
        return None
    if number.kinds & OBJECT and name in lookup.ALSO_OF_TEXT:
        return None
    is_telling = name in lookup.TELLING or (number.is_numpy and not is_numpys)
    libraries = [*imported_libraries(run.frame.scope), *((TORCH, PANDAS) if is_telling else ())]
    return next(filter(None, (lookup.method(library, name) for library in libraries)), None)


def _is_element_type(term: Term) -> bool:
    return bool(term.library_name) or kind_of(term) == "text" or term.name == "dtype"


def _is_another_objects(found: Function, arguments: Arguments, is_sure: bool) -> bool:
    """`block.norm(x)` calls a layer, and `line.replace("a", "b")` is about text."""
    second = arguments.get(1)
    if found.operation == "norm":
        return bool(second and second.term.number.form & NUMPY and not is_sure)
    return found.operation == "replace" and any(kind_of(t) == "text" for t in arguments.terms)


def _learn_array(run: Run, term: Term, library: Library) -> None:
    term, every = current(run.state, term), any_array(library)
    number = run.number(term)
    if number.kinds & FOREIGN and not term.transfer and not meet(number, every).is_empty:
        learn(run.state.facts, term, every)


def attribute(run: Run, owner: Term, name: str, node: ir.Node) -> Term | None:
    number = run.number(owner)
    if owner.shape or not number.form & TENSOR or number.kinds & OBJECT:
        return None
    library = libraries_in(number.form)[0]
    operation = lookup.ATTRIBUTES.get(library, {}).get(name)
    if operation is None:
        return None
    return Steps(run, library, name, node)(operation, Argument(owner, node)).term


def _layer(run: Run, name: str, arguments: Arguments) -> Term | None:
    """A module of the library's own is known by its kind. A sequence of them ends as its last."""
    if name == "torch.nn.Sequential" and arguments.positional and not arguments.unplaced:
        name = kind_of(arguments.terms[-1]).removeprefix(_AFTER_OTHERS)
        kind = f"{_AFTER_OTHERS}{name}"
    else:
        kind = name
    if name not in torch.LAYERS:
        return None
    return instantiate(Shape(NOT_A_NUMBER, kind), Op.CALL, (), run.site(arguments.node))


_AFTER_OTHERS = "torch.nn.Sequential to "


def call_layer(run: Run, layer: Term, arguments: Arguments) -> Term | None:
    """A call of one of the library's own modules."""
    kind = kind_of(layer)
    name = torch.LAYERS.get(kind.removeprefix(_AFTER_OTHERS))
    if name is None or arguments.keywords or arguments.unplaced:
        return None
    found, given = lookup.FUNCTIONS[name], list(arguments.positional)
    if kind.startswith(_AFTER_OTHERS):
        given = [Argument(opaque(run, arguments), arguments.node)]
    # Its kind does not tell its settings.
    settings = found.signature.keywords.keys() & {"axis", "alpha", "reduction"}
    unknowns = {role: Argument(unknown(), arguments.node) for role in sorted(settings)}
    result = _computed(run, TORCH, found, Arguments(arguments.node, given, unknowns), is_sure=True)
    if result and given and name.endswith("elu"):
        touch(run, current(run.state, given[0].term), ARRAYS)  # It may be set to work in place.
        result.born = tick()
    return result
