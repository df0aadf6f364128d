"""Random formulas, printed in each notation with few brackets, read back to the same value.

A tree is an integer, "p", or a tuple of a head and its parts. Its value is worked out here.
"""

import random
from fractions import Fraction
from math import prod

import pytest

import mertens

PRIMES = (2, 3, 5, 7, 11, 13)
SUM, PRODUCT, POWER, ATOM = range(4)  # How tightly a text binds.


def random_tree(chance, depth, in_term):
    if depth == 0:
        return "p" if in_term and chance.random() < 0.6 else chance.randint(1, 12)
    head = chance.choice(
        ["+", "-", "*", "*", "/", "/", "^"] + ["sum", "product"] * 2 * (not in_term)
    )
    if head in ("sum", "product"):
        first = chance.randint(1, 4)
        term = (chance.choice("+*/"), "p", random_tree(chance, min(depth - 1, 2), in_term=True))
        return head, term, first, first + chance.randint(0, 2)
    left = random_tree(chance, depth - 1, in_term)
    if head == "^":
        return head, left, chance.choice([-2, -1, 2, 3])
    return head, left, random_tree(chance, chance.randrange(depth), in_term)


def value_of(tree, p=None):
    match tree:
        case ("sum" | "product") as kind, term, first, last:
            values = [value_of(term, prime) for prime in PRIMES[first - 1 : last]]
            return sum(values) if kind == "sum" else prod(values)
        case head, left, right:
            x, y = value_of(left, p), value_of(right, p)
            if head in "/^":
                return x / y if head == "/" else x**y
            return {"+": x + y, "-": x - y, "*": x * y}[head]
    return Fraction(p if tree == "p" else tree)


class Oeis:
    prime, times, brackets, exponent = "p", "*", "({})", "({})"

    def text(self, tree, least=SUM):
        text, binding = self.bare(tree)
        return text if binding >= least else self.brackets.format(text)

    def bare(self, tree):
        match tree:
            case ("+" | "-") as sign, x, y:
                return f"{self.text(x)} {sign} {self.text(y, PRODUCT)}", SUM
            case "*", x, y:
                return self.text(x, PRODUCT) + self.times + self.text(y, PRODUCT), PRODUCT
            case "/", x, y:
                return self.quotient(x, y), PRODUCT
            case "^", x, n:
                return f"{self.text(x, ATOM)}^{self.exponent.format(n)}", POWER
            case kind, term, first, last:
                return self.series(kind, term, first, last)
        return self.prime if tree == "p" else str(tree), ATOM

    def quotient(self, x, y):
        return f"{self.text(x, PRODUCT)}/{self.text(y, POWER)}"

    def series(self, kind, term, first, last):
        condition = f"p prime, {PRIMES[first - 1]} <= p < {PRIMES[last - 1] + 1}"
        return f"{kind.title()}_{{{condition}}} {self.text(term, PRODUCT)}", SUM


class Latex(Oeis):
    times, brackets, exponent = r" \cdot ", r"\left({}\right)", "{{{}}}"

    def quotient(self, x, y):
        return rf"\frac{{{self.text(x)}}}{{{self.text(y)}}}"

    def series(self, kind, term, first, last):
        condition = rf"{PRIMES[first - 1] - 1} < p \leq {PRIMES[last - 1]}"
        return rf"\{kind[:4]}_{{{condition}}} {self.text(term, PRODUCT)}", SUM


class Gp(Oeis):
    prime, exponent = "prime(k)", "{}"

    def series(self, kind, term, first, last):
        return f"{kind[:4]}(k={first}, {last}, {self.text(term)})", ATOM


class Mathematica(Oeis):
    prime, times, exponent = "Prime[k]", " ", "{}"

    def series(self, kind, term, first, last):
        return f"{kind.title()}[{self.text(term)}, {{k, {first}, {last}}}]", ATOM


@pytest.mark.long
@pytest.mark.parametrize("notation", [Oeis, Latex, Gp, Mathematica])
def test_round_trip(notation):
    chance, checked = random.Random(notation.__name__), 0
    for _ in range(80):
        tree = random_tree(chance, 4, in_term=False)
        if "'p'" not in str(tree):
            continue
        try:
            expected = value_of(tree)
        except ZeroDivisionError:
            continue
        text = notation().text(tree)
        assert abs(Fraction(str(mertens.evaluate(text, 30))) - expected) < Fraction(1, 10**30), text
        checked += 1
    assert checked > 50
