"""Rewrites a program so that each operator and call goes through a monitor named `_watch`."""

import ast

_OPERATORS = {
    ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv", ast.FloorDiv: "floordiv",
    ast.Mod: "mod", ast.Pow: "pow", ast.LShift: "lshift", ast.RShift: "rshift", ast.BitAnd: "and",
    ast.BitOr: "or", ast.BitXor: "xor", ast.MatMult: "matmul",
}  # fmt: skip


def _span(node):
    return node.lineno, node.col_offset + 1, node.end_lineno, node.end_col_offset + 1


def _expression(text):
    return ast.parse(text, mode="eval").body


def _watched(method, node, *arguments, keywords=()):
    function = _expression(f"_watch.{method}")
    return ast.Call(function, [ast.Constant(_span(node)), *arguments], list(keywords))


def _operator(node, prefix=""):
    return _expression(f"_operator.__{prefix}{_OPERATORS[type(node.op)]}__")


def _annotated(annotation, value):
    return ast.Call(
        _expression("_watch.annotated"), [ast.Constant(ast.unparse(annotation)), value], []
    )


def _assign(name, value):
    return ast.Assign([ast.Name(name, ast.Store())], value)


class _Instrumenter(ast.NodeTransformer):
    def __init__(self, declarations):
        self._declarations = declarations
        self._returns = None

    def visit(self, node):
        result = super().visit(node)
        is_value = isinstance(node, ast.expr) and type(getattr(node, "ctx", None)) is not ast.Store
        if is_value and _span(node) in self._declarations:
            return _watched("declared", node, result)
        return result

    def visit_BinOp(self, node):
        self.generic_visit(node)
        return _watched("apply", node, _operator(node), node.left, node.right)

    def visit_Call(self, node):
        self.generic_visit(node)
        if isinstance(node.func, ast.Name) and node.func.id == "super":
            return node  # It reads its caller's frame.
        method = "apply_value" if isinstance(node.func, ast.Name) else "apply"
        return _watched(method, node, node.func, *node.args, keywords=node.keywords)

    def visit_AugAssign(self, node):
        self.generic_visit(node)
        target, steps = node.target, []
        # The target's parts are evaluated once.
        if not isinstance(target, ast.Name):
            steps.append(_assign("_owner", target.value))
            target.value = _expression("_owner")
        if isinstance(target, ast.Subscript):
            steps.append(_assign("_index", ast.Subscript(_expression("np.s_"), target.slice)))
            target.slice = _expression("_index")
        old = _expression(ast.unparse(target))
        result = _watched("apply", node, _operator(node, "i"), old, node.value)
        return [*steps, ast.Assign([target], result)]

    def visit_FunctionDef(self, node):
        outer, self._returns = self._returns, node.returns
        node.returns = None
        self.generic_visit(node)
        self._returns = outer
        for parameter in [*node.args.args, *node.args.kwonlyargs]:
            if parameter.annotation and not node.name.startswith("main"):
                check = _annotated(parameter.annotation, _expression(parameter.arg))
                node.body.insert(0, ast.Expr(check))
        return node

    def visit_Return(self, node):
        self.generic_visit(node)
        if self._returns and node.value:
            node.value = _annotated(self._returns, node.value)
        return node

    def visit_AnnAssign(self, node):
        if node.value:
            is_field = isinstance(node.value, ast.Call) and ast.unparse(node.value.func) == "field"
            node.value = self.visit(node.value)
            node.value = node.value if is_field else _annotated(node.annotation, node.value)
        return node

    def visit_For(self, node):
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(_expression("_watch.step()")))
        return node

    visit_While = visit_For

    def visit_comprehension(self, node):
        self.generic_visit(node)
        node.ifs.insert(0, _expression("_watch.step()"))
        return node

    def visit_MatchValue(self, node):
        return node

    def visit_arg(self, node):
        return node


def instrumented(source, declarations, optimize=0):
    """The program's code. `declarations` are the spans of values that must meet a refinement."""
    tree = _Instrumenter(declarations).visit(ast.parse(source))
    return compile(
        ast.unparse(ast.fix_missing_locations(tree)), "<program>", "exec", optimize=optimize
    )
