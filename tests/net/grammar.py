"""Random constants, terms and ranges of primes."""

from fractions import Fraction
from functools import cache

from net.primes import (
    BORDER,
    FULL_MODULI,
    MOST_WEIGHTS,
    WEIGHTED_MODULUS,
    divisors,
    primes_up_to,
    units,
)
from net.trees import (
    CONSTANTS,
    FUNCTIONS,
    PI,
    DelicateError,
    P,
    Point,
    UndefinedError,
    call,
    d_over_p,
    log_of_p,
    moderate,
    mp,
    named,
    number,
    p_over_n,
    sign_of,
)
from net.truth import Series, Shape
from references import table

ONE = number(1)
HALF = Fraction(1, 2)
EXPONENTS = (-3, -2, -1, 0, 2, 2, 3, 4, 9, HALF, -HALF, Fraction(3, 2), Fraction(2, 3))

SYMBOLS = [
    *map(d_over_p, range(-24, 25)),
    *map(p_over_n, range(-6, 25)),
    *(sign_of(0, 1, c, 2) for c in (-1, 1)),
    *(sign_of(1, b, c, 8) for b, c in ((0, -1), (4, 3))),
    *(sign_of(1, b, 0, 2) for b in (-1, 1)),
    sign_of(1, 0, -1, 12),
    sign_of(0, 1, 0, 1),
]


def rational(rng):
    return number(Fraction(rng.choice((-1, 1)) * rng.randint(1, 5), rng.choice((1, 1, 1, 2, 3, 4))))


def angle(rng):
    """A multiple of pi/12, at many of which the program knows the sine."""
    return number(Fraction(rng.randint(-26, 26), rng.choice((1, 2, 3, 4, 6, 12)))) * PI


def constant(rng, depth):
    if depth == 0:
        return rng.choice(
            [
                rational(rng),
                rational(rng),
                number(rng.choice((-1, -1, 0, 1, 6, 8, 12, "0.3", "1e-2", "2.5e1"))),
                rng.choice(CONSTANTS),
                call(rng.choice(("sin", "cos", "tan")), angle(rng)),
                call(rng.choice(FUNCTIONS), number(rng.choice((-1, 1, 2, 4, -HALF)))),
            ]
        )
    x, y = constant(rng, depth - 1), constant(rng, rng.randrange(depth))
    return rng.choice(
        [
            *(x + y, x - y, x * y, x / y, -x, x**y),
            x ** rng.choice(EXPONENTS),
            (x ** rng.choice((2, -2, 4))) ** rng.choice((HALF, -HALF, 3 * HALF)),
            (x * y) ** rng.choice(EXPONENTS),
            call("log", x * y),
            call("exp", rational(rng) * call("log", x) + y),
            call(rng.choice(FUNCTIONS), x),
            call(rng.choice(FUNCTIONS), x),
            call(rng.choice(("gamma", "zeta")), rng.choice((x, number(rng.randint(-5, 6))))),
        ]
    )


def mertens_constant(rng):
    """M, B or C, with its value from PARI/GP."""
    row, name = rng.choice(mertens_rows(rng.choice((1, 5, 5, 12)))), rng.choice("MBC")
    a = int(row["a"]) + int(row["q"]) * rng.choice((0, 0, 1, -1))
    return named(f"{name}({row['q']}, {a})", mp.mpf(row[name]))


@cache
def mertens_rows(q):
    return table(f"gp/q{q}-100.csv")


def coefficient(rng):
    """A constant of a modest size, which is not 0."""
    tree = mertens_constant(rng) if rng.random() < 0.04 else constant(rng, 0)
    return tree if _is_modest(tree, Point()) else rational(rng)


@cache
def symbols_with_period(q):
    """Those whose values at the primes from 29 to 1000 depend only on the class mod q."""
    primes = primes_up_to(BORDER)[9:]
    return [s for s in SYMBOLS if len({(p % q, s.symbols[0](p)) for p in primes}) == len(units(q))]


def small(rng, symbols, d):
    """A term that tends to 0 like 1/p or faster, in powers of p^(-1/d)."""
    top = rng.choice(symbols) if symbols and rng.random() < 0.4 else rational(rng)
    shift = rng.randint(1, 3)
    bottoms = [P, P**2, P + shift, P * (P + shift), number(2) * P - 1, call("sqrt", P**2 + shift)]
    return top / rng.choice(bottoms if d == 1 else [P ** (3 * HALF), P + P**HALF])


def bounded(rng, symbols, d, depth):
    """A term with a limit that is not 0, which keeps clear of all singularities at large p."""
    while True:
        if depth == 0:
            growing = call("atan", rational(rng) * P)
            tree = coefficient(rng) + small(rng, symbols, d)
            tree = rng.choice([tree, tree, tree, (P + rational(rng)) / (P + 2), growing])
        else:
            x, y = bounded(rng, symbols, d, depth - 1), bounded(rng, symbols, d, 0)
            function = call(rng.choice(FUNCTIONS), x)
            options = [x * y, x / y, x - y, x**y, x ** rng.choice(EXPONENTS), *[function] * 5]
            tree = rng.choice(options)
        far = (Point(mp.mpf(10**6), None, p, margin=0.2) for p in primes_up_to(100)[9:])
        if all(_is_modest(tree, at) for at in (far if tree.symbols else [next(far)])):
            return tree


def vanishing(rng, symbols, d):
    """A term of order 1/p at most, some of them only after a cancellation."""
    u = small(rng, symbols, d)
    odd = call(rng.choice(("sin", "tan", "asin", "atan", "sinh", "tanh", "atanh")), u)
    return rng.choice(
        [
            u,
            u * coefficient(rng),
            u * bounded(rng, symbols, d, rng.randint(0, 1)),
            u * bounded(rng, symbols, d, 1),
            rng.choice([odd, odd - u]),
            rng.choice([call("log", ONE + u), (call("exp", u) - 1 - u) * P]),
            rng.choice([call("cos", u), call("cosh", u), (ONE + u) ** rng.choice(EXPONENTS)]) - 1,
        ]
    )


def summand(rng, symbols, d, logs):
    """A polynomial in log p of at most this degree, with vanishing coefficients."""
    term = vanishing(rng, symbols, d) / rng.choice((ONE, P))
    if logs:
        term *= log_of_p(rng.choice((0, 0, 1))) ** logs
        term += summand(rng, symbols, 1, rng.randrange(logs))
    return term


def factor(rng, symbols, d):
    u = vanishing(rng, symbols, d) / rng.choice((ONE, P))
    return rng.choice([ONE + u, ONE - u, ONE / (ONE - u), call("exp", u), (ONE + u) ** -HALF])


def classes_mod(rng, q):
    """One class or a union, not always reduced, and not always coprime to q."""
    some = rng.sample(units(q), rng.randint(1, min(3, len(units(q)))))
    others = [rng.randrange(q)] * (rng.random() < 0.3)
    return tuple(a + q * rng.choice((0, 0, 0, -1, 1)) for a in some + others)


def first_prime(rng):
    return rng.choice((2, 2, 3, 3, 5, 7, 8, 11, rng.randint(0, 400)))


def slow_series(rng):
    """One whose large primes matter, over classes that PARI/GP's table covers."""
    period, kind = rng.choice(FULL_MODULI), rng.choice(("sum", "sum", "product"))
    symbols = rng.sample(symbols_with_period(period), rng.randint(0, 2))
    d, logs = rng.choice((1, 1, 1, 2)), rng.choice((0, 0, 1, 2)) * (kind == "sum")
    term = summand(rng, symbols, d, logs) if kind == "sum" else factor(rng, symbols, d)
    q = rng.choice(divisors(period))
    return Series(kind, term, Shape(period, d, logs), q, classes_mod(rng, q), first_prime(rng))


def weighted_series(rng):
    """One with weights 1/log p: a few of them as factors, or a whole series in 1/(p log p)."""
    symbols = rng.sample(symbols_with_period(WEIGHTED_MODULUS), rng.randint(0, 1))
    kind, log = rng.choice(("sum", "sum", "product")), log_of_p()
    if kind == "sum" and rng.random() < 0.4:
        d, logs, weights = rng.choice((1, 1, 2)), rng.randint(0, 1), rng.randint(1, 2)
        term = summand(rng, symbols, d, logs) + vanishing(rng, symbols, d) / log**weights
    else:
        d, logs, weights = 1, 0, MOST_WEIGHTS
        u = small(rng, symbols, d) / log_of_p(rng.choice((0, 0, 1)))
        divided = rational(rng) / (P * log + rational(rng))
        functions = call("log", ONE + u * u), call("sin", u), call("exp", u) - 1
        term = rng.choice([u, divided, divided * bounded(rng, symbols, d, 0), *functions])
        term = term if kind == "sum" else ONE + term
    q, shape = rng.choice(divisors(WEIGHTED_MODULUS)), Shape(WEIGHTED_MODULUS, d, logs, weights)
    return Series(kind, term, shape, q, classes_mod(rng, q), first_prime(rng))


def _is_modest(tree, at):
    try:
        return abs(moderate(tree, at, largest=20)) > 0.05
    except (DelicateError, UndefinedError):
        return False
