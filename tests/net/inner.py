"""Random series inside a term, and random terms that fall fast, with their values in mpmath."""

from fractions import Fraction
from functools import cache
from itertools import count
from math import gcd

from net.grammar import ONE, rational
from net.trees import ATOM, POWER, P, Tree, call, mp, number

_NEGLIGIBLE = mp.mpf(10) ** -70
_QUIET_TERMS = 6  # So many negligible terms in a row end a series. No four are 0 by chance.
_LARGEST_PRIME = 1000  # Above it, a term that falls fast counts as 0.


def power(base, exponent):
    """A power whose exponent is an integer, or whose base is positive. It may be of any size."""
    text = f"{base.within(ATOM)}^{exponent.within(ATOM)}"
    return Tree(text, lambda at: base.at(at) ** exponent.at(at), POWER, base.symbols)


def _divisors(n):
    return [d for d in range(1, n + 1) if n % d == 0]


@cache
def _moebius(n):
    return 1 if n == 1 else -sum(map(_moebius, _divisors(n)[:-1]))


def _omega(n):
    return sum(len(_divisors(d)) == 2 for d in _divisors(n))


OF_INTEGERS = {
    "numdiv": cache(lambda n: len(_divisors(n))),
    "sigma": cache(lambda n: sum(_divisors(n))),
    "eulerphi": cache(lambda n: sum(gcd(n, m) == 1 for m in range(1, n + 1))),
    "omega": cache(_omega),
    "moebius": _moebius,
    "factorial": mp.factorial,
    "fibonacci": mp.fib,
}


def of_integer(name, argument):
    return Tree(f"{name}({argument})", lambda at: mp.mpf(OF_INTEGERS[name](int(argument.at(at)))))


def inner(kind, body_of, first):
    """The infinite series of `body_of(k)`, summed until its terms no longer show."""
    index = [0]
    body = body_of(Tree("k", lambda _: mp.mpf(index[0])))

    def value(at):
        terms, neutral = [], int(kind == "product")
        for index[0] in count(first):
            terms.append(body.at(at))
            last = terms[-_QUIET_TERMS:]
            if len(last) == _QUIET_TERMS and all(abs(x - neutral) < _NEGLIGIBLE for x in last):
                break
        return mp.fprod(terms) if neutral else mp.fsum(terms)

    return Tree(f"{kind}({body}, k={first}..)", value, symbols=body.symbols)


def coefficient(rng, k):
    """A sequence that grows more slowly than 1.2^k."""
    some = of_integer(rng.choice(("numdiv", "sigma", "eulerphi")), k + rng.randint(0, 1))
    return rng.choice(
        [
            *(some, ONE / some, k**2, ONE / (k + rng.randint(0, 3))),
            *(of_integer("moebius", k), power(number(2), of_integer("omega", k))),
            *(ONE / of_integer("factorial", k), of_integer("fibonacci", k) / power(number(2), k)),
            *(call("log", k + 1), call("sqrt", k), call("sin", k), power(number(-1), k)),
        ]
    )


def small(rng, k, symbols):
    """A term of order p^-k at most, for k >= 1."""
    exponent = rng.choice([k, k, k + 1, k * 2 - 1, k * (k + 1) / 2])
    high = power(rng.choice([P, P, P + 1]), exponent)
    top = coefficient(rng, k) * rng.choice([rational(rng), coefficient(rng, k), ONE - ONE / P])
    top = top * power(rng.choice(symbols), k) if symbols else top
    return top / rng.choice([high, high, high - 1, high + k, high * 2 + P])


def inner_term(rng, kind, symbols):
    """A term or a factor, with one of the two kinds of series in it."""
    first = rng.randint(1, 3)
    if rng.random() < 0.6:
        u = inner("sum", lambda k: small(rng, k, symbols), first)
    else:
        u = inner("product", lambda k: ONE + small(rng, k, symbols), first) - 1
    return u / P if kind == "sum" else ONE + u / P


def _of_small_primes(tree):
    return Tree(
        tree.text, lambda at: tree.at(at) if at.p < _LARGEST_PRIME else mp.mpf(0), tree.binding
    )


FALLING = _of_small_primes(power(number(2), -P))


def fast(rng):
    """A term that is below 10^-100 from p = 1000 on."""
    base = number(rng.choice((2, 3, 10, Fraction(3, 2))))
    divisors = [power(base, P), power(base, P) + P, power(P, P), of_integer("fibonacci", P)]
    divisors += [of_integer("factorial", P - rng.randint(0, 1)), power(base, P * 2) - 1]
    tops = [rational(rng), P ** rng.randint(1, 4), call("log", P), call("cos", P), ONE / (P + 1)]
    return _of_small_primes(rng.choice(tops) / rng.choice(divisors))
