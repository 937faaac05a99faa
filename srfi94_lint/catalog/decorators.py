"""The decorators that leave a function's arguments and result as they are."""

from srfi94_lint.catalog.tensors.modes import DECORATORS

TRAITS = {
    "builtins.staticmethod": "static",
    "builtins.classmethod": "class",
    "builtins.property": "property",
    "functools.cached_property": "property cached",
    "setter": "setter",
    "functools.cache": "cached",
    "functools.lru_cache": "cached",
    "abc.abstractmethod": "abstract",
    "numpy.errstate": "errstate",
    **dict.fromkeys(("typing.final", "typing.override", "srfi94.checked", *DECORATORS), ""),
}
"""Each with the words for what it does to the function. Any other may have replaced it."""
