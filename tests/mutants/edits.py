"""Every small edit of the code that decides a digit or a refusal, and a seeded sample of them."""

import ast
import copy
import hashlib
from collections import Counter
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import PurePath

DECIDING = (
    *("records", "ntheory", "balls", "kernel", "terms", "tails", "weights", "assembly", "paper"),
    *("plans", "driver", "values", "store/encoding", "verify"),
)
"""Folders and modules under pipeline/mertens/."""

_ARITHMETIC = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.BitXor: ast.BitOr,
}
_COMPARISONS = {
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
_PAIRS = {"min": "max", "any": "all", "floor": "ceil", "lower": "upper", "gcd": "lcm"}
_OPPOSITES = _PAIRS | {second: first for first, second in _PAIRS.items()} | {"sum": "max"}
_ESTIMATES = {"cost", "seconds", "memory", "setup"}
_TELLING = {"say", "warn", "announce", "expect", "Cost"}


@dataclass(frozen=True)
class Edit:
    id: str
    """It depends on the file, the function and the statement's text, but not on its line."""
    file: str
    function: str
    line: int
    statement: range
    """The lines of its statement. A test reaches the edit if it runs one of them."""
    span: slice = field(compare=False)
    """The bytes of the file that `new` replaces."""
    new: str

    def __str__(self):
        return f"{self.id}  {self.file}:{self.line} in {self.function or 'the module'}"

    def path(self, root):
        return root / "pipeline" / "mertens" / self.file

    def applied(self, root):
        source = self.path(root).read_bytes()
        return source[: self.span.start].decode() + self.new + source[self.span.stop :].decode()


def deciding_files(root):
    package, files = root / "pipeline" / "mertens", []
    for name in DECIDING:
        found = [*package.glob(f"{name}.py"), *package.glob(f"{name}/**/*.py")]
        if not found:
            raise ValueError(f"there is no {name} under pipeline/mertens/: correct DECIDING")
        files += [path.relative_to(package).as_posix() for path in found]
    return sorted(files)


def all_edits(root, under=""):
    """Return the edits of the deciding files, or of those at or under one path in the package."""
    package = root / "pipeline" / "mertens"
    files = [file for file in deciding_files(root) if PurePath(file).is_relative_to(under)]
    if not files:
        raise ValueError(f"{under} is not among the files or folders that decide a digit")
    return [edit for file in files for edit in edits_of(file, (package / file).read_bytes())]


def sample(edits, seed, count):
    """Return a uniform sample. An edit's chance does not depend on the rest of the code."""
    return sorted(edits, key=lambda edit: _digest(seed, edit.id))[:count]


def edits_of(file, source):
    lines = source.splitlines(keepends=True)
    starts = list(accumulate(map(len, lines), initial=0))
    seen = Counter()
    for node, function, statement in _places(ast.parse(source), "", None):
        for replacement in _replacements(node):
            new = ast.unparse(replacement)
            if isinstance(node, ast.expr) and not isinstance(replacement, ast.Name | ast.Constant):
                new = f"({new})"
            words = tuple(b"".join(lines[statement.start - 1 : statement.stop - 1]).split())
            key = (file, function, words, ast.unparse(node), new)
            seen[key] += 1
            start = starts[node.lineno - 1] + node.col_offset
            span = slice(start, starts[node.end_lineno - 1] + node.end_col_offset)
            yield Edit(_digest(*key, seen[key]), file, function, node.lineno, statement, span, new)


def _digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def _places(node, function, statement):
    """Yield each node that may be edited, with its function's name and its statement's lines."""
    if _decides_nothing(node):
        return
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        function = f"{function}.{node.name}".lstrip(".")
    if isinstance(node, ast.stmt):
        last = node.body[0].lineno - 1 if hasattr(node, "body") else node.end_lineno
        statement = range(node.lineno, max(node.lineno, last) + 1)
    yield node, function, statement
    if isinstance(node, ast.Raise):
        return
    for name, value in ast.iter_fields(node):
        if name not in ("annotation", "returns", "decorator_list", "bases", "msg", "pattern"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _places(child, function, statement)


def _decides_nothing(node):
    """Return whether this is a text, a message, an estimate of cost, or only for types."""
    match node:
        case ast.JoinedStr() | ast.Expr(value=ast.Constant()):
            return True
        case ast.If(test=ast.Name(id="TYPE_CHECKING")):
            return True
        case ast.FunctionDef(name=name):
            return name.rpartition("_")[2] in _ESTIMATES
        case ast.Expr(value=ast.Call() as call) | (ast.Call() as call):
            return ast.unparse(call.func).rpartition(".")[2] in _TELLING
    return False


def _replacements(node):
    """Yield the faults that a node could have: a lost part, a wrong operator or an off-by-one."""
    match node:
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
            yield _with(node, op=_ARITHMETIC[type(op)]())
            yield left
            if isinstance(op, ast.Add | ast.Mult):
                yield right
        case ast.AugAssign(op=op):
            yield ast.Pass()
            if type(op) in _ARITHMETIC:
                yield _with(node, op=_ARITHMETIC[type(op)]())
        case ast.UnaryOp(op=ast.USub() | ast.Not() | ast.Invert(), operand=operand):
            yield operand
        case ast.BoolOp(values=values):
            for i in range(len(values)):
                yield _with(node, values=values[:i] + values[i + 1 :])
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                yield _with(node, ops=[*ops[:i], _COMPARISONS[type(op)](), *ops[i + 1 :]])
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value) | float(value)):
            yield ast.Constant(value + 1)
            yield ast.parse(repr(value - 1), mode="eval").body
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Call():
            yield from _wrong_calls(node)
        case ast.Raise() | ast.Assert() | ast.Continue() | ast.Break() | ast.Expr(value=ast.Call()):
            yield ast.Pass()


def _wrong_calls(call):
    match call.func:
        case ast.Name(id=name) if name in _OPPOSITES:
            yield _with(call, func=ast.Name(_OPPOSITES[name]))
        case ast.Attribute(attr=name) if name in _OPPOSITES:
            yield _with(call, func=_with(call.func, attr=_OPPOSITES[name]))
    name = ast.unparse(call.func)
    if name == "abs" or (name in ("min", "max") and len(call.args) > 1):
        yield from (part for part in call.args if not isinstance(part, ast.Starred))


def _with(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed
