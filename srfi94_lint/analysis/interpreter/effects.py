"""Reads mutable memory, and forgets what a write or unseen code may have changed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from srfi94_lint.analysis.interpreter.records import Place
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import escape, kind_of, write_slot
from srfi94_lint.analysis.state.store import ARRAYS, CONTAINERS, Slot
from srfi94_lint.analysis.state.terms import (
    Cell,
    Term,
    origin,
    tick,
)


def read_place(run: Run, slot: Slot, fresh: Callable[[], Term]) -> Term:
    """The term in a slot. A new term inherits the guards of the terms that were there before."""
    term = run.state.slots.get(slot)
    if term is None:
        term = fresh()
        if not term.fixed:
            term.guards = run.journal.place_guards.setdefault(
                place_of(run, slot), term.guards or []
            )
            run.memory.places[term] = place_of(run, slot)
        write_slot(run.state, slot, term)
    return term


def place_of(run: Run, slot: Slot) -> Place:
    """A key for a slot that stays the same when its owner is read again."""
    owner, name = slot
    owner = owner and origin(owner)
    return (run.memory.places.get(owner, owner) if owner else None), name


def touch(run: Run, term: Term, *shared: Cell) -> None:
    """Record that a value's contents have changed, and perhaps those of its aliases."""
    is_shared = any(cell.escaped for cell in term.cells)
    advance(run, [*term.cells, *(shared if is_shared else ())])
    if CONTAINERS in shared:
        drop_slots(
            run,
            lambda owner, name: (
                type(name) is tuple
                and owner is not None
                and (
                    kind_of(owner) == "instance"
                    or any((is_shared and c.escaped) or c in term.cells for c in owner.cells)
                )
            ),
        )


def advance(run: Run, cells: Sequence[Cell]) -> None:
    """Mark these cells as written now."""
    time = tick()
    for cell in cells:
        run.state.clocks.set(cell, time)
    run.memory.touched += cells


def drop_slots(run: Run, doomed: Callable[[Term | None, Hashable], bool]) -> None:
    """Forget the slots for whose owner and name `doomed` is true."""
    run.memory.writes += 1
    slots = run.state.slots
    run.state.slots = {slot: term for slot, term in slots.items() if not doomed(*slot)}


def havoc(run: Run, *passed: Term) -> None:
    """Forget what unseen code could change through these values, or ones that escaped before."""
    for term in passed:
        escape(term)
    run.memory.lent.update(passed)
    if run.root.receiver and any(cell.escaped for cell in run.root.receiver.cells):
        run.memory.exposed_at = tick()
    advance(run, [ARRAYS, CONTAINERS])
    drop_slots(
        run,
        lambda owner, name: (
            owner is None
            or ((owner, name) not in run.memory.stable and any(c.escaped for c in owner.cells))
        ),
    )
