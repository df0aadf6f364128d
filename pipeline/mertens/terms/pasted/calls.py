"""Gives a function of another notation, with its subscript and arguments, our spelling."""

from mertens.terms.pasted import ranges, trees
from mertens.terms.pasted.cursor import Cursor
from mertens.terms.pasted.text import Notation
from mertens.terms.pasted.trees import PRIME, UnreadableError, call, quotient
from mertens.terms.syntax import Syntax, number

_DOUBTFUL = {
    "tau": "tau is taken for the number of divisors. Ramanujan's function is not supported",
    "P": "P is taken for the prime zeta function. For partitions, write numbpart",
    "gamma": "gamma(x) is taken for the Gamma function. For Euler's constant, write gamma*(x)",
}


def applied(
    cursor: Cursor, word: str, name: str, subscript: Syntax | None, arguments: list[Syntax]
) -> Syntax:
    """Return the call of the function that is typed as `word`, and that we know as `name`."""
    if word in _DOUBTFUL and cursor.notation is not Notation.GP:
        cursor.remark(_DOUBTFUL[word])
    is_mathematica = cursor.notation is Notation.MATHEMATICA
    match name, subscript, arguments:
        case "log", Syntax() as base, [x]:
            cursor.remark(f"log_{base} is taken for the logarithm to the base {base}")
            return quotient(call("log", x), call("log", base))
        case "log", None, [base, x] if is_mathematica:
            return quotient(call("log", x), call("log", base))
        case ("sigma", Syntax() as power, [n]) | ("divisorsigma", None, [power, n]):
            return _divisor_sum(power, n)
        case "sigma", None, [n, power] if cursor.notation is Notation.GP:
            return _divisor_sum(power, n)
        case "ord", Syntax() as q, [p] if not trees.free_letters(q):
            cursor.remark(f"ord_{q} is taken for the multiplicative order modulo {q}")
            return call("order", p, q)
        case "znorder", None, [Syntax("Mod", (p, q))]:
            return call("order", p, q)
        case "ord" | "znorder", _, _:
            raise UnreadableError("write the order of p modulo q as order(p, q)")
        case _, Syntax(), _:
            raise UnreadableError(f"{word} with a subscript is not supported")
        case "primezeta", None, [s]:
            return _prime_zeta(word, s)
        case "prime", None, [n]:
            if trees.free_letters(n):
                return call("prime", n)
            return number(ranges.nth_prime(trees.integer(n, "the index of a prime")))
        case "N", None, [x] | [x, Syntax("number")] if is_mathematica:
            cursor.remark("N[...] is left out, and sets no number of digits")
            return x
        case "C", None, [n, k] if trees.free_letters(n) | trees.free_letters(k):
            cursor.remark("C(n, k) is taken for binomial(n, k)")
            return call("binomial", n, k)
        case "C", None, [q, a]:
            cursor.remark(f"C({q}, {a}) is taken for a Mertens constant, not binomial({q}, {a})")
        case "primezeta" | "prime" | "N" | "divisorsigma", _, _:
            raise UnreadableError(f"{word} is not read with these arguments")
    return call(name, *arguments)


def _divisor_sum(power: Syntax, n: Syntax) -> Syntax:
    if power not in (number(0), number(1)):
        raise UnreadableError("of the sums of powers of divisors, only numdiv and sigma are read")
    return call("numdiv" if power == number(0) else "sigma", n)


def _prime_zeta(word: str, s: Syntax) -> Syntax:
    if trees.free_letters(s) - {"e"}:
        raise UnreadableError(
            f"{word}(s) is the prime zeta function, and is read only for a constant s. "
            "Write a series of its values as one sum over primes, and partitions as numbpart(k)"
        )
    return ranges.over_primes("sum", quotient(number(1), call("^", PRIME, s)), ranges.Range())
