"""The request for a whole formula. Its sums, products and Mertens constants are requests of their
own, and the formula is exact as far as it can be, and then evaluated in balls.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Self

from mertens.assembly.shares import enclosure
from mertens.balls.precision import precision as working_precision
from mertens.caching import cached_property
from mertens.cost.rehearsal import LEAST_BITS, rehearsed
from mertens.errors import InputError
from mertens.limits import MAX_MODULUS, within
from mertens.plans import mertens
from mertens.plans.plan import Enclosure, Part, Plan, Request
from mertens.plans.precision import CONSTANT_BITS, Precision
from mertens.plans.series import SeriesRequest
from mertens.records.decimals import Interval, Undecided
from mertens.records.tails import CachedBlock, Tails
from mertens.terms.computed import KnownConstants, mertens_constants
from mertens.terms.folding import fold, fold_whole
from mertens.terms.reals import Real, TooLargeError, UndefinedError
from mertens.terms.series import OPTIONS, PrimeSeries
from mertens.terms.syntax import Syntax
from mertens.weights.classes import Classes


@dataclass(frozen=True)
class FormulaRequest(Request):
    tree: Syntax
    known: KnownConstants = field(default_factory=KnownConstants)

    @cached_property
    def _tree(self) -> Syntax:
        """The formula, in which a range around sums over primes is written out."""
        if not self.tree.holds("index"):
            return self.tree
        from mertens.terms.inner.written_out import written_out

        with _reading(self.tree):
            return written_out(self.tree)

    def series(self) -> dict[str, SeriesRequest]:
        """Return the request for each sum and product in the formula, by its text."""
        nodes = (node for node in self._tree.walk() if node.head in ("sum", "product"))
        with _reading(self.tree):
            return {str(node): _series_request(node) for node in nodes}

    def constants(self) -> Sequence[Request]:
        with _reading(self.tree):
            return [*self.series().values(), *mertens.tables_for(mertens_constants(self._tree))]

    def given(self, constants: Mapping[Request, Enclosure], bits: int) -> Self:
        intervals = mertens.looked_up(mertens_constants(self._tree), constants)
        for text, request in self.series().items():
            [[intervals[text]]] = constants[request].columns
        return replace(self, known=KnownConstants(tuple(intervals.items()), bits))

    def plan(
        self, precision: Precision, cached: Sequence[CachedBlock] = (), is_parallel: bool = False
    ) -> Plan:
        bits = precision.accuracy + CONSTANT_BITS
        part = Part("the formula", _seconds(self, bits), reads_tails=False)
        return Plan(request=self, precision=precision, bits=bits, parts=(part,))

    def assemble(self, plan: Plan, part: Part, tails: Iterable[Tails]) -> list[list[Interval]]:
        return [[self.interval(plan.bits)]]

    def enclose(self, plan: Plan, pieces: Sequence[list[Interval]], row_count: int) -> Enclosure:
        return Enclosure(list(pieces))

    def interval(self, bits: int) -> Interval:
        """Return the value, exactly if it is rational, and otherwise worked out to so many bits."""
        with _reading(self.tree):
            value = fold(self._tree, self.known)
            assert isinstance(value, Real)  # The parser allows no variable outside a series.
            if (rational := value.rational) is not None:
                return int(rational.p), int(rational.p), int(rational.q)
            with working_precision(bits):
                return enclosure(value.ball(), bits)


@lru_cache(maxsize=4)
def _seconds(formula: FormulaRequest, bits: int) -> float:
    """Return the time for the formula's functions. It is 0 while its constants are unknown."""

    def step(fewer_bits: int) -> float:
        with suppress(Undecided):
            formula.interval(fewer_bits)
        return 0

    return rehearsed(step, bits, least=LEAST_BITS).seconds


def _series_request(node: Syntax) -> SeriesRequest:
    term, *listed = node.parts
    options = {one.text: [fold_whole(x, f"{one.text}=") for x in one.parts] for one in listed}
    if ("class" in options) != ("mod" in options) and options.get("mod") != [1]:
        raise InputError(f"in {node}, mod= and class= go together")
    q = within("mod", options.get("mod", [1])[0], 1, MAX_MODULUS)
    series = PrimeSeries(
        "sum" if node.head == "sum" else "product",
        term,
        start=options.get("from", [2])[0],
        stop=options["to"][0] if "to" in options else None,
        finite_part=options.get("finite_part") == [1],
        spelling=OPTIONS,
    )
    return SeriesRequest(series, Classes.union_of(q, options.get("class", [0])))


@contextmanager
def _reading(tree: Syntax) -> Iterator[None]:
    """Complete the message of an error that gives only its cause."""
    try:
        yield
    except (UndefinedError, TooLargeError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise InputError(f"cannot evaluate {tree}: {cause}") from None
