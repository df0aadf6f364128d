"""Reads the sums and products that are written as calls: PARI/GP's, Mathematica's and our own."""

from collections.abc import Callable

from mertens.terms.pasted import ranges, trees
from mertens.terms.pasted.cursor import Cursor, is_letter
from mertens.terms.pasted.names import KINDS
from mertens.terms.pasted.ranges import Range
from mertens.terms.pasted.trees import PRIME, UnreadableError, call, integer
from mertens.terms.syntax import Syntax, number

_Expression = Callable[[], Syntax]
_TUNING = ("WorkingPrecision", "PrecisionGoal", "AccuracyGoal", "NSumTerms", "NProductFactors")
_OUR_OPTIONS = ("mod", "class", "from", "to", "finite_part")


def called_series(cursor: Cursor, expression: _Expression) -> Syntax:
    """Read a sum or product from its name to its closing bracket."""
    name = cursor.take().lower()
    if cursor.expect("(", "[") == "[":
        value = _of_mathematica(cursor, expression, KINDS[name])
        cursor.expect("]")
        return value
    if name.endswith("eulerrat"):
        value = _euler_rational(cursor, expression, name)
    elif cursor.word(1) == "=" or name not in ("sum", "product", "prod"):
        value = _loop(cursor, expression, name)
    else:
        value = _our_own(cursor, expression, KINDS[name])
    cursor.expect(")")
    return value


def _euler_rational(cursor: Cursor, expression: _Expression, name: str) -> Syntax:
    """Read (F, s = 1, a = 2), which stands for F(p^s) over the primes p >= a."""
    F, s, a = expression(), number(1), None
    if cursor.accept(","):
        s = s if cursor.next in (",", ")") else expression()
        a = expression() if cursor.accept(",") and cursor.next != ")" else None
    if trees.holds_a_prime_series(s) or not trees.free_letters(s) <= {"e", *cursor.scope}:
        raise UnreadableError(f"s in {name}(F, s, a) must be a plain constant")
    power = PRIME if s == number(1) else call("^", PRIME, s)
    term = trees.replaced(F, {trees.letter(_variable_of(cursor, F)): power})
    return ranges.over_primes(KINDS[name], term, Range(first=a))


def _variable_of(cursor: Cursor, term: Syntax) -> str:
    """Return the one letter of a term that no series binds."""
    letters = sorted(trees.free_letters(term) - {"e", *cursor.scope})
    if len(letters) > 1:
        raise UnreadableError(f"a term has one variable, and this has {' and '.join(letters)}")
    return letters[0] if letters else "p"


def _loop(cursor: Cursor, expression: _Expression, name: str) -> Syntax:
    """Read (k=a, b, X) or (k=a, X), and PARI/GP's optional last argument."""
    if cursor.word(1) != "=":
        raise UnreadableError(
            "a series over the integers has a range, as in suminf(k=2, X) or sum(X, k=2..)"
        )
    kind, span = KINDS[name], Range(cursor.letter(), is_over_primes=name == "prodeuler")
    cursor.expect("=")
    span.first = expression()
    cursor.expect(",")
    if name not in ("suminf", "sumpos", "prodinf"):
        span.last = _end(cursor, expression)
        cursor.expect(",")
    with cursor.binding(span.letter):
        body = expression()
    if name == "prodinf" and cursor.accept(",") and cursor.expect("0", "1") == "1":
        body = call("+", number(1), body)
    value = ranges.series(cursor, kind, body, span)
    if name in ("sum", "prod") and cursor.accept(","):
        return call("+" if kind == "sum" else "*", expression(), value)
    return value


def _end(cursor: Cursor, expression: _Expression) -> Syntax | None:
    if cursor.word(1) == "oo":
        cursor.accept("+")
    return None if cursor.accept("oo") else expression()


def _of_mathematica(cursor: Cursor, expression: _Expression, kind: str) -> Syntax:
    """Read [X, {k, a, b}] or [X, {k, b}], and the options that tune Mathematica's numerics."""
    body = expression()
    if not (cursor.accept(",") and cursor.accept("{")):
        cursor.unexpected("a range such as {k, 1, Infinity}")
    span = Range(cursor.letter(), first=number(1))
    cursor.expect(",")
    span.last = _end(cursor, expression)
    if cursor.accept(","):
        span.first, span.last = span.last, _end(cursor, expression)
    if cursor.accept(",") and integer(expression(), "a step") != 1:
        raise UnreadableError("a range takes no step but 1. Put the step into the term")
    cursor.expect("}")
    while cursor.accept(","):
        if cursor.next == "{":
            raise UnreadableError("give each index its own Sum or Product")
        first = cursor.place
        cursor.expect(*_TUNING)
        cursor.expect("->")
        expression()
        cursor.remark(f"{cursor.typed_since(first)} is left out")
    return ranges.series(cursor, kind, body, span)


def _our_own(cursor: Cursor, expression: _Expression, kind: str) -> Syntax:
    """Read (TERM, options) or (X, k=a..b), where the first part is in a pasted notation."""
    body, options = expression(), list[Syntax]()
    while cursor.accept(","):
        if is_letter(cursor.next) and not options:
            span = Range(cursor.take())
            cursor.expect("=")
            span.first = expression()
            cursor.expect("..")
            span.last = None if cursor.next == ")" else _end(cursor, expression)
            return ranges.series(cursor, kind, body, span)
        name = cursor.expect(*_OUR_OPTIONS)
        cursor.expect("=")
        options.append(Syntax("option", _option_values(cursor, expression), name))
    x = _variable_of(cursor, body)
    if x != "p":
        cursor.remark(f"{x} is taken to run over the primes only")
    return call(kind, trees.replaced(body, {trees.letter(x): PRIME}), *options)


def _option_values(cursor: Cursor, expression: _Expression) -> tuple[Syntax, ...]:
    if truth := cursor.accept("true", "false"):
        return (Syntax(truth),)
    is_list, values = cursor.accept("["), list[Syntax]()
    while not values or (is_list and cursor.accept(",")):
        has_both_signs = cursor.accept("±") or (cursor.accept("+") and cursor.accept("-"))
        values.append(expression())
        if has_both_signs:
            values.append(call("-", values[-1]))
    if is_list:
        cursor.expect("]")
    return tuple(values)
