"""A sum or a product over primes, as it was asked for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import compress, count, repeat
from typing import TYPE_CHECKING, NamedTuple

from flint import arb

from mertens.errors import InputError
from mertens.limits import MAX_CUTOFF, MAX_STOP, within
from mertens.terms.computed import KnownConstants
from mertens.terms.expansion import Expansion, expansions
from mertens.terms.folding import Computed, fold
from mertens.terms.germs import NoExpansionError
from mertens.terms.pointwise import POLE, Balls, exact_value
from mertens.terms.reals import (
    DivergentError,
    Real,
    TooLargeError,
    UndecidableError,
    UndefinedError,
)
from mertens.terms.symbols import NOT_REAL, Symbol, symbols_in
from mertens.terms.syntax import Kind, Syntax
from mertens.terms.term import Quotient, Term, polynomials, prime_roots, quotients_in

_TYPICAL_PRIME = 2**61 - 1
_BY_CAUSE = {  # A message says this of a term. The first cause that occurs in it counts.
    POLE: "has a pole",
    UndecidableError.CAUSE: "cannot be shown to be defined",
    DivergentError.OPEN_CAUSE: "cannot be shown to have a value",
    DivergentError.CAUSE: "has no value",
}

if TYPE_CHECKING:
    from mertens.terms.inner.fast import FastPart

Case = tuple[int, ...]
"""The value of each symbol in the term."""


class Spelling(NamedTuple):
    """How a message names an option: as a flag, a config key or an argument."""

    start: str
    stop: str | None
    finite_part: str


FLAGS = Spelling("--from ", "--to ", "--finite-part")
KEYS = Spelling("from: ", None, "finite_part: true")
ARGUMENTS = Spelling("start=", "stop=", "finite_part=True")
OPTIONS = Spelling("from=", "to=", "finite_part=true")


@dataclass(frozen=True)
class PrimeSeries:
    """The sum or the product of f(p) over the primes from `start` to `stop`."""

    kind: Kind
    tree: Syntax
    start: int = 2
    stop: int | None = None
    finite_part: bool = False
    spelling: Spelling = field(default=FLAGS, compare=False)
    constants: KnownConstants = field(default_factory=KnownConstants)
    """The values of the Mertens constants in the term. What needs one that is not here raises
    Undecided."""

    def __post_init__(self) -> None:
        start, stop = (
            name.strip(" =:") for name in (self.spelling.start, self.spelling.stop or "")
        )
        if self.stop is not None:
            within(stop, self.stop, 0, MAX_STOP)
        within(start, self.start, 0, MAX_CUTOFF if self.stop is None else MAX_STOP)

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        with self.reading():
            return _symbols(self.tree, self.constants)

    def case_at(self, p: int) -> Case:
        return tuple(symbol.at(p) for symbol in self.symbols)

    def term(self, case: Case = ()) -> Term:
        """Return the term at these values of its symbols, or raise as `fold` does."""
        return _folded(self.tree, self.constants, case)[0]

    @property
    def is_rational(self) -> bool:
        """Whether the term is one rational function at all primes."""
        return not self.symbols and polynomials(self.term()) is not None

    def degrees(self) -> list[int]:
        """Return the degrees of the polynomials that are evaluated at a typical prime."""
        try:
            quotients = quotients_in(self.term(self.case_at(_TYPICAL_PRIME)))
        except InputError:
            return []
        return [f.degree() for x in quotients for f in (x.numerator, x.denominator)]

    def hidden_poles(self, case: Case) -> frozenset[int]:
        """Return the primes at which a part of the term has a pole that a symbol may cancel."""
        return _folded(self.tree, self.constants, case)[1]

    def expansions(self, case: Case = ()) -> tuple[Expansion, ...]:
        """Return an expansion for each power of log p in the term, without its fast part.

        It may raise UndefinedError, TooLargeError or NoExpansionError.
        """
        return _expanded(self.kind, self.term(case))[0]

    def fast_part(self, case: Case = ()) -> "FastPart | None":
        """Return the part of the term that falls like 2^-p, if it has one."""
        return _expanded(self.kind, self.term(case))[1]

    def check(self) -> None:
        """Raise InputError if the options conflict, or a term without symbols is never defined."""
        if self.finite_part and self.stop is not None:
            raise InputError(f"{self.spelling.finite_part} is for an infinite {self.kind}")
        if not self.symbols:
            with self.reading():
                self.term()

    def exact_value(self, p: int) -> Real:
        """Return f(p) exactly, or raise UndefinedError or TooLargeError."""
        return exact_value(self.term(self.case_at(p)), p)

    def balls(
        self, primes: Sequence[int], as_in_tails: bool = False
    ) -> tuple[list[arb], dict[int, str]]:
        """Return f(p) at the precision in force, and by prime why it is undefined where it is.

        The tails hold each case's term in lowest terms, which has a value at a hidden pole too.
        They lack its fast part. `as_in_tails` asks for the values that they hold.
        """
        if not (symbols := self.symbols):
            return self._balls_in_case((), primes, as_in_tails)
        places: dict[Case, list[int]] = defaultdict(list)
        for place, case in enumerate(zip(*(map(one.at, primes) for one in symbols), strict=True)):
            places[case].append(place)
        values = [arb.nan()] * len(primes)
        undefined: dict[int, str] = {}
        for case, own in places.items():
            found, causes = self._balls_in_case(case, [primes[place] for place in own], as_in_tails)
            undefined |= causes
            for place, value in zip(own, found, strict=True):
                values[place] = value
        return values, undefined

    def _balls_in_case(
        self, case: Case, primes: Sequence[int], as_in_tails: bool
    ) -> tuple[list[arb], dict[int, str]]:
        with self.reading():
            try:
                term = self.term(case)
            except UndefinedError as error:
                return [arb.nan()] * len(primes), dict.fromkeys(primes, str(error))
            if as_in_tails and (fast := self.fast_part(case)):
                term = fast.ordinary
            balls = Balls(term, primes)
            undefined = dict.fromkeys(self.hidden_poles(case).intersection(primes), POLE)
            if as_in_tails:
                undefined.clear()
            values = list(balls.values)
            if self.kind == "product":  # A factor that may be 0 needs a closer look too.
                balls.doubtful.update(compress(count(), map(arb.contains, values, repeat(arb(0)))))
            for place in balls.doubtful:
                try:
                    values[place] = exact_value(term, primes[place]).ball()
                except UndefinedError as error:
                    undefined[primes[place]] = str(error)
        return values, undefined

    def undefined_at(self, causes: dict[int, str]) -> InputError:
        primes = sorted(causes)
        listed = ", ".join(
            map(str, primes if len(primes) <= 6 else [*primes[:3], "...", primes[-1]])
        )
        cause = causes[primes[0]]
        what = next(
            (words for known, words in _BY_CAUSE.items() if known in cause),
            "is undefined or not real",
        )
        return InputError(
            f"the term {what} at the prime p = {listed}{f' ({cause})' * (cause != POLE)}; "
            f"start above it with {self.spelling.start}{primes[-1] + 1}"
        )

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Complete the message of an error that gives only its cause."""
        try:
            yield
        except (UndefinedError, TooLargeError, NoExpansionError, RecursionError) as error:
            cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
            way_out = isinstance(error, NoExpansionError) and self.spelling.stop
            raise InputError(
                f"cannot take the {self.kind} of {self.tree}: {cause}"
                + (f". A finite {self.kind}, with {way_out}P, takes any term" if way_out else "")
            ) from None


@lru_cache(maxsize=1024)
def _expanded(kind: Kind, term: Term) -> tuple[tuple[Expansion, ...], "FastPart | None"]:
    try:
        return expansions(kind, term), None
    except NoExpansionError as refusal:
        from mertens.terms.inner.fast import fast_part

        fast = fast_part(kind, term, refusal)
        return expansions(kind, fast.ordinary), fast


_symbols = lru_cache(maxsize=256)(symbols_in)


@lru_cache(maxsize=1024)  # An order can make some hundreds of cases.
def _folded(tree: Syntax, computed: Computed, case: Case) -> tuple[Term, frozenset[int]]:
    values = dict(zip((symbol.tree for symbol in _symbols(tree, computed)), case, strict=True))
    for symbol, value in values.items():
        if value == NOT_REAL:
            raise UndefinedError(f"the exponent in {symbol} is not whole")
    operands: list[Term] = []
    term = fold(tree, computed, values, operands)
    quotients = (x for x in operands if isinstance(x, Quotient))
    return term, frozenset(p for x in quotients for p in prime_roots(x.denominator))
