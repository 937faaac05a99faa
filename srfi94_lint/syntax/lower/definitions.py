"""Lowering of what opens a scope: functions, lambdas, classes and `type` statements."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Literal

import libcst as cst

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.docstrings import docstring_at
from srfi94_lint.syntax.lower.patterns import Patterns
from srfi94_lint.syntax.outline import global_names, normal, yields
from srfi94_lint.syntax.scan import Line
from srfi94_lint.syntax.scopes import Frame

_Kind = Literal["positional", "either", "keyword", "*", "**"]


class Definitions(Patterns):
    left_out: Mapping[int, Sequence[Line]] = {}
    """The bodies that the tree lacks, by the offset of their `def`."""

    @abstractmethod
    def block(self, node: cst.BaseSuite) -> list[ir.Stmt]:
        """Lower the body of a compound statement."""

    @abstractmethod
    def postpone(self, lines: Sequence[Line], frame: Frame) -> Callable[[], list[ir.Stmt]]:
        """What lowers a body that was left out, when it is needed."""

    def function(self, node: cst.FunctionDef) -> ir.Stmt:
        decorators = [self.after("@", each.decorator) for each in node.decorators]
        start = self.keyword("def", node.asynchronous)
        name, target = normal(node.name.value), self.variable(node.name)
        signature = self._type_parameters(node.type_parameters)
        frame = Frame("function", signature, name)
        self.take("(")
        result = self._callable(start, name, node.params, frame)
        self.take(")")
        with self.names.inside(signature):
            result.returns = self.optional(node.returns.annotation if node.returns else None)
        result.target, result.decorators = target, decorators
        result.is_async = node.asynchronous is not None
        self.names.bind(target, result)
        if self._is_outside_functions():
            self.module.functions.append(result)
        body_start = self.take(":") + 1
        if lines := self.left_out.get(start):
            for shared in global_names(lines):
                frame.share_global(shared)
            frame.yields = yields(lines)
            result.body = self.postpone(lines, frame)
            self.position = lines[-1].end
        else:
            with self.names.inside(frame):
                body = self.block(node.body)
            result.body = lambda: body
        self._finish(result, frame, body_start)
        return result

    def anonymous_function(self, node: cst.Lambda) -> ir.Expr:
        frame = Frame("function", self.names.frame, "<lambda>")
        result = self._callable(self.take("lambda"), "<lambda>", node.params, frame)
        body_start = self.take(":") + 1
        with self.names.inside(frame):
            value = self.expression(node.body)
        body: list[ir.Stmt] = [ir.Return(value.start, value.end, value)]
        result.body = lambda: body
        self._finish(result, frame, body_start)
        return ir.Lambda(result.start, result.end, result)

    def _callable(self, start: int, name: str, nodes: cst.Parameters, frame: Frame) -> ir.Function:
        """A function as far as its parameters."""
        return ir.Function(
            start=start,
            end=start,
            name=name,
            qualified_name=frame.path,
            target=None,
            parameters=[self._parameter(node, kind, frame) for node, kind in _in_order(nodes)],
            returns=None,
            decorators=[],
            scope=frame.scope,
            body=list,
            body_start=start,
            is_async=False,
            is_generator=False,
            owner=self.names.frame.owner,
            module=self.module,
        )

    def _finish(self, function: ir.Function, frame: Frame, body_start: int) -> None:
        function.end = self.position
        function.body_start = body_start
        function.is_generator = frame.yields

    def _parameter(self, node: cst.Param, kind: _Kind, frame: Frame) -> ir.Parameter:
        if kind in ("*", "**"):
            self.take(kind)
        variable = frame.define(self.word(node.name))
        end = self.position
        annotation = None
        if node.annotation is not None:
            with self.names.inside(frame.parent or frame):
                annotation = self.expression(node.annotation.annotation)
        if kind not in ("*", "**"):  # There it describes the items, not the variable.
            variable.annotation = annotation
        default = self.optional(node.default)
        result = ir.Parameter(end - len(node.name.value), end, variable, kind, annotation, default)
        variable.bindings.append(result)
        return result

    def class_(self, node: cst.ClassDef) -> ir.Stmt:
        decorators = [self.after("@", each.decorator) for each in node.decorators]
        start = self.take("class")
        name, target = normal(node.name.value), self.variable(node.name)
        signature = self._type_parameters(node.type_parameters)
        frame = Frame("class", signature, name)
        parentheses = "()" if isinstance(node.lpar, cst.LeftParen) else ""
        self.take(parentheses[:1])
        with self.names.inside(signature):
            bases, keywords = self.arguments([*node.bases, *node.keywords])
        self.take(parentheses[1:])
        result = frame.owner = ir.Class(
            start=start,
            end=start,
            name=name,
            qualified_name=frame.path,
            target=target,
            bases=bases,
            keywords=keywords,
            decorators=decorators,
            scope=frame.scope,
            body=[],
            module=self.module,
        )
        self.names.bind(target, result)
        if self._is_outside_functions():
            self.module.classes.append(result)
        result.docstring = docstring_at(self.module.source.text, self.code, self.take(":") + 1)
        with self.names.inside(frame):
            result.body = self.block(node.body)
        result.end = self.position
        return result

    def alias(self, node: cst.TypeAlias) -> ir.Stmt:
        start, target = self.take("type"), self.variable(node.name)
        with self.names.inside(self._type_parameters(node.type_parameters)):
            value = self.expression(node.value)
        result = ir.Alias(start, self.position, target, value)
        self.names.bind(target, result)
        return result

    def _type_parameters(self, node: cst.TypeParameters | None) -> Frame:
        """The frame that the signature is read in. Bounds and defaults are passed over."""
        if node is None:
            return self.names.frame
        frame = Frame("type parameters", self.names.frame)
        self.take("[")
        with self.names.inside(frame):
            for each in node.params:
                frame.define(self.word(each.param.name))
                self.optional(getattr(each.param, "bound", None))
                self.optional(each.default)
        self.take("]")
        return frame

    def _is_outside_functions(self) -> bool:
        scope = self.names.frame.scope
        while scope.kind == "class" and scope.parent is not None:
            scope = scope.parent
        return scope.kind == "module"


def _in_order(nodes: cst.Parameters) -> Iterator[tuple[cst.Param, _Kind]]:
    groups: dict[_Kind, Sequence[object]] = {
        "positional": nodes.posonly_params,
        "either": nodes.params,
        "*": [nodes.star_arg],
        "keyword": nodes.kwonly_params,
        "**": [nodes.star_kwarg],
    }
    for kind, group in groups.items():
        for node in group:
            if type(node) is cst.Param:
                yield node, kind
