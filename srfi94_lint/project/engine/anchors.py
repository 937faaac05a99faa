"""Ties the places in a result to the functions that hold them, so that it survives their moving."""

import dataclasses
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

from srfi94_lint.findings import FileReport, Location
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import Anchor, Query, Question, Result


def anchors_of(report: FileReport, queries: Queries) -> tuple[tuple[Anchor, ...], set[Query]]:
    """The functions that a report points into, and the queries on which its places rest."""
    anchors: dict[Anchor, None] = {}
    needed: set[Query] = set()

    def note(place: Location) -> Location:
        extents = queries.index(place.path).extents if place.cell is None else ()
        position = bisect_right(extents, place.row, key=lambda extent: extent.row) - 1
        if position >= 0 and place.end_row <= (around := extents[position]).end_row:
            anchors[Anchor(place.path, around.key, around.row, around.end_row)] = None
            needed.add(Query(Question.BODY, place.path, around.key))
        else:
            needed.add(Query(Question.FILE, place.path))
        return place

    _with_places(report, note)
    return tuple(anchors), needed


def moved(result: Result, queries: Queries) -> Result:
    """A result that still holds, with its places where their functions are now."""
    extents = (queries.functions(anchor.path)[anchor.key][0] for anchor in result.anchors)
    now = tuple(
        anchor._replace(row=extent.row, end_row=extent.end_row)
        for anchor, extent in zip(result.anchors, extents, strict=True)
    )
    if now == result.anchors:
        return result

    def move(place: Location) -> Location:
        for old, new in zip(result.anchors, now, strict=True):
            if old.path == place.path and old.row <= place.row <= old.end_row:
                rows = new.row - old.row
                return dataclasses.replace(
                    place, row=place.row + rows, end_row=place.end_row + rows
                )
        return place

    return dataclasses.replace(result, report=_with_places(result.report, move), anchors=now)


def _with_places(value: Any, change: Callable[[Location], Location]) -> Any:
    """A copy of a report, or of a part of one, with `change` applied to each location."""
    kind = type(value)
    if kind is Location:
        return change(value)
    if kind is tuple:
        return tuple([_with_places(item, change) for item in value])
    if names := getattr(kind, "__dataclass_fields__", None):
        return kind(*[_with_places(getattr(value, name), change) for name in names])
    return value
