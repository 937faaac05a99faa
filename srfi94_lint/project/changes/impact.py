"""Where a change can alter findings: in the users of edited definitions, and in theirs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from srfi94_lint.project.changes.definitions import Definition, definitions
from srfi94_lint.project.changes.users import Users
from srfi94_lint.project.filters.texts import Texts

# In a large package nearly everything uses everything at some remove, where a number seldom
# travels far. So the search goes this many steps, and further only while it finds few users.
_SURE_STEPS = 2
_FEW_USERS = 100


def affected(
    edited: Iterable[str], files: Iterable[str], old: Texts, new: Texts
) -> dict[str, set[str]]:
    """The other files that use what the edits have changed, with the dotted names of the users."""
    users, paths, changed = Users(files, new), set(edited), set[Definition]()
    for path in paths:
        changed.update(
            _differing(definitions(path, old.source(path).text), users.definitions(path))
        )
    reached = set(changed)
    latest = _step(users, changed, reached)
    latest |= {user for each in changed for user in users.of_side_effects(each)}
    reached |= latest
    steps = 1
    while latest and (steps < _SURE_STEPS or len(reached) - len(changed) <= _FEW_USERS):
        latest, steps = _step(users, latest, reached), steps + 1
    reached.update(judged for each in changed for judged in users.judged_by(each))
    names: dict[str, set[str]] = defaultdict(set)
    for each in reached:
        # To import a name, and not use it, can bring no finding.
        if each.path not in paths and not each.is_import:
            prefix = f"{each.owner}." if each.owner else ""
            names[each.path].update(prefix + name for name in each.names.bound)
    return dict(names)


def _step(users: Users, latest: set[Definition], reached: set[Definition]) -> set[Definition]:
    """Add the users of some definitions to `reached`, and return them. An import is no step."""
    found, pending = set(), list(latest)
    while pending:
        for user in set(users.of(pending.pop())) - reached:
            reached.add(user)
            if user.is_import:
                pending.append(user)
            else:
                found.add(user)
    return found


def _differing(before: list[Definition], after: list[Definition]) -> Iterator[Definition]:
    """The definitions of each name that is not bound as it was, or not in the same order."""
    contents: dict[object, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    keys = {}
    for side, version in enumerate((before, after)):
        for each in version:
            content = each.content
            keys[each] = [(each.owner, name) for name in each.names.bound or [content]]
            for key in keys[each]:
                contents[key][side].append(content)
    return (each for each in keys if any(contents[k][0] != contents[k][1] for k in keys[each]))
