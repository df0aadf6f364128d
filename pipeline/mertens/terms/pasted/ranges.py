"""Turns a body and the range of its letter into a sum or a product in our spelling."""

from dataclasses import dataclass, field
from math import gcd, log

from gmpy2 import next_prime

from mertens.ntheory.primes import is_prime, primes_up_to
from mertens.terms.pasted import trees
from mertens.terms.pasted.cursor import Cursor
from mertens.terms.pasted.names import ALMOST_PRIMES
from mertens.terms.pasted.trees import PRIME, UnreadableError, call, integer, option
from mertens.terms.syntax import Syntax, number

_LARGEST_INDEX = 10**6  # The sieve up to this prime takes a small part of a second.
_LARGEST_COMPLEMENT = 1000  # The other classes of a larger modulus do not fit into a text.
BY_INDEX = "sums by the index of a prime are not supported"


@dataclass
class Range:
    """The values that a letter takes. Both bounds are included."""

    letter: str = ""
    is_over_primes: bool = False
    first: Syntax | None = None
    last: Syntax | None = None
    modulus: int = 1
    classes: list[int] = field(default_factory=lambda: [0])
    excluded: set[int] = field(default_factory=set)

    def keep_classes(self, classes: list[int], q: int, is_complement: bool) -> None:
        """Keep only the primes in these classes mod q, or only those outside them."""
        if self.modulus > 1:
            raise UnreadableError("give one congruence, with its classes as in p == 1, 5 (mod 12)")
        if q < 2 or (is_complement and q > _LARGEST_COMPLEMENT):
            limit = f" and at most {_LARGEST_COMPLEMENT}" * is_complement
            raise UnreadableError(f"the modulus must be at least 2{limit}, and {q} is not")
        residues = {a % q for a in classes}
        if is_complement:
            with_primes = {a % q for a in range(1, q + 1) if gcd(a, q) == 1 or is_prime(a)}
            residues = with_primes - residues
        if not residues:
            raise UnreadableError("no prime meets the congruence")
        self.modulus, self.classes = q, sorted(residues)


def series(cursor: Cursor, kind: str, body: Syntax, span: Range) -> Syntax:
    """Return the sum or product of the body, with its letter bound."""
    variable = trees.letter(span.letter)
    if span.is_over_primes:
        return over_primes(kind, trees.replaced(body, {variable: PRIME}), span)
    if span.modulus > 1 or span.excluded:
        raise UnreadableError(
            f"an index takes only bounds. If {span.letter} is prime, write '{span.letter} prime'"
        )
    if span.first is None:
        raise UnreadableError(
            f"say where {span.letter} starts, as in {span.letter}>=1, or that it is prime"
        )
    primes = [node for node in body.walk() if node.head == "prime"]
    if any(span.letter in trees.free_letters(node) for node in primes):
        start = nth_prime(integer(span.first, "the index of the first prime"))
        stop = span.last and number(nth_prime(integer(span.last, "the index of the last prime")))
        return over_primes(kind, by_prime(body, span.letter), Range(first=number(start), last=stop))
    index = cursor.index_for(span.letter)
    body = trees.replaced(body, {variable: Syntax("bound", text=index)})
    return Syntax(f"range {kind}", (body, span.first, *filter(None, [span.last])), index)


def by_prime(body: Syntax, index: str) -> Syntax:
    """Return the body with p in the place of prime(k), where k must stand nowhere else."""
    body = trees.replaced(body, {call("prime", trees.letter(index)): PRIME})
    if index in trees.free_letters(body):
        raise UnreadableError(
            f"{BY_INDEX}: prime({index}) is read only where {index} stands nowhere else in the term"
        )
    return body


def over_primes(kind: str, term: Syntax, span: Range) -> Syntax:
    """Return the series of a term in p. A prime that is left out cuts it in two."""
    if trees.holds_a_prime_series(term):
        raise UnreadableError(
            f"a sum or product over primes stands inside another, and {ALMOST_PRIMES}"
        )
    start = 2 if span.first is None else max(2, integer(span.first, "a bound on the primes"))
    stop = None if span.last is None else integer(span.last, "a bound on the primes")
    if stop is None and any(map(_is_log_log, term.walk())):
        raise UnreadableError("log log p is not supported in an infinite sum or product")
    pieces: list[tuple[int, int | None]] = []
    for p in sorted(span.excluded):
        if start <= p and (stop is None or p <= stop) and p % span.modulus in span.classes:
            if next_prime(start - 1) < p:
                pieces.append((start, p - 1))
            start = p + 1
    if not pieces or stop is None or start <= stop:
        pieces.append((start, stop))
    parts = [call(kind, term, *_options(span, *piece)) for piece in pieces]
    return trees.joined("+" if kind == "sum" else "*", parts)


def _options(span: Range, start: int, stop: int | None) -> list[Syntax]:
    options = []
    if span.modulus > 1:
        options += [option("mod", span.modulus), option("class", *span.classes)]
    if start > 2:
        options.append(option("from", start))
    if stop is not None:
        options.append(option("to", stop))
    return options


def _is_log_log(tree: Syntax) -> bool:
    return tree == call("log", call("log", PRIME))


def nth_prime(n: int) -> int:
    if not 1 <= n <= _LARGEST_INDEX:
        raise UnreadableError(f"prime(k) takes k from 1 to {_LARGEST_INDEX:,}, and not {n}")
    # Rosser's bound is n (log n + log log n) from n = 6 on, and the fifth prime is 11.
    m = max(n, 6)
    return int(primes_up_to(int(m * (log(m) + log(log(m)))))[n - 1])
