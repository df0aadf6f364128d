"""A whole formula: exact as far as it can be, then in balls at rising precision."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from flint import arb, ctx, fmpq

from mertens.assembly.shares import enclosure
from mertens.balls.precision import GUARD_BITS, from_interval, precision
from mertens.cost import rates
from mertens.errors import InputError
from mertens.flow.computed import in_this_process, mertens_constant
from mertens.flow.mertens import MertensRecipe
from mertens.flow.precision import Precision
from mertens.flow.recipe import Recipe
from mertens.flow.series import SeriesRecipe
from mertens.flow.work import Enclosure
from mertens.limits import MAX_CUTOFF, MAX_MODULUS, MAX_STOP, within
from mertens.questions.means import Means
from mertens.records.decimals import Decimals, Interval, Undecided
from mertens.store.cache import MemoryCache
from mertens.terms.folding import fold, fold_whole
from mertens.terms.reals import Atom, Real, TooLargeError, UndefinedError
from mertens.terms.series import OPTIONS, PrimeSeries
from mertens.terms.syntax import Kind, Syntax


def evaluate(tree: Syntax, digits: int, means: Means) -> Decimals:
    attempt = Precision(digits=digits, extra_bits=16)
    with _reading(tree):
        leaves = _Leaves(tree, attempt, means)
        value = fold(tree, leaves.computed)
        assert isinstance(value, Real)
        while True:
            try:
                column = [_interval(value, attempt.accuracy)]
                return attempt.decimals([column], may_be_short=True)[0]
            except Undecided as undecided:
                attempt = attempt.refined(undecided)
                means.before(_function_seconds(tree, attempt.accuracy), 0)


def _function_seconds(tree: Syntax, bits: int) -> float:
    return sum(node.head in ("zeta", "gamma") for node in tree.walk()) * rates.HURWITZ(bits) / 4


def _interval(value: Real, bits: int) -> Interval:
    if (rational := value.rational) is not None:
        return int(rational.p), int(rational.p), int(rational.q)
    with precision(bits):
        return enclosure(value.ball(), bits)


class _Leaves:
    """The series and Mertens constants of a formula. All are checked before any is computed."""

    def __init__(self, tree: Syntax, first: Precision, means: Means) -> None:
        self._least_bits = first.accuracy
        self._best: dict[Recipe, tuple[int, Enclosure]] = {}
        self._digits = first.digits
        self._series = {
            node: self._recipe(node) for node in tree.walk() if node.head in ("sum", "product")
        }
        tables = {node for node in tree.walk() if node.head in ("M", "B", "C")}
        for node in tables:
            mertens_constant(node, self._table)
        moduli = {fold_whole(node.parts[0], "q") for node in tables}
        recipes = [
            *self._series.values(),
            *(MertensRecipe(q=q, digits=self._digits) for q in moduli),
        ]
        self._means = (
            means if means.cache or len(recipes) < 2 else replace(means, cache=MemoryCache())
        )
        works = [self._means.planned(self._at(recipe, self._least_bits)) for recipe in recipes]
        seconds = sum(work.setup.seconds + work.seconds for work in works)
        seconds += _function_seconds(tree, self._least_bits)
        self._means.before(seconds, max((work.memory for work in works), default=0))
        self._means.observer.start("computing", seconds)

    def computed(self, node: Syntax) -> Real:
        if node not in self._series:
            return mertens_constant(node, self._table)
        recipe = self._series[node]
        found = self._enclosed(recipe, self._least_bits)
        for p in found.zeros.values():
            self._means.warn(f"the factor at p = {p} is 0, so {node} is exactly 0")
        [[(lower, upper, denominator)]] = found.columns
        if lower == upper:
            return Real.of(fmpq(lower, denominator))

        def ball() -> arb:
            return from_interval(self._enclosed(recipe, ctx.prec - GUARD_BITS).columns[0][0])

        return Real.of(Atom(str(node), (), ball))

    def _table(self, q: int, bits: int) -> Enclosure:
        return self._enclosed(MertensRecipe(q=q, digits=self._digits), bits - GUARD_BITS)

    def _enclosed(self, recipe: Recipe, bits: int) -> Enclosure:
        bits = max(bits, self._least_bits)
        attempt = self._at(recipe, bits)
        while self._best.get(recipe, (0,))[0] < bits:
            try:
                self._best[recipe] = bits, self._means.enclose(attempt)
            except Undecided as undecided:
                attempt = attempt.refined(undecided)
        return self._best[recipe][1]

    def _at(self, recipe: Recipe, bits: int) -> Recipe:
        return replace(recipe, extra_bits=bits - recipe.accuracy)

    def _recipe(self, node: Syntax) -> SeriesRecipe:
        term, *listed = node.parts
        options = {one.text: [fold_whole(x, f"{one.text}=") for x in one.parts] for one in listed}
        if ("class" in options) != ("mod" in options) and options.get("mod") != [1]:
            raise InputError(f"in {node}, mod= and class= go together")
        q = within("mod", options.get("mod", [1])[0], 1, MAX_MODULUS)
        stop = within("to", options["to"][0], 0, MAX_STOP) if "to" in options else None
        start = within(
            "from", options.get("from", [2])[0], 0, MAX_CUTOFF if stop is None else MAX_STOP
        )
        is_finite_part = options.get("finite_part") == [1]
        kind: Kind = "sum" if node.head == "sum" else "product"
        series = PrimeSeries(kind, term, in_this_process, start, stop, is_finite_part, OPTIONS)
        series.check()
        union = frozenset(a % q for a in options.get("class", [0]))
        return SeriesRecipe(q=q, digits=self._digits, series=series, union=union)


@contextmanager
def _reading(tree: Syntax) -> Iterator[None]:
    try:
        yield
    except (UndefinedError, TooLargeError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise InputError(f"cannot evaluate {tree}: {cause}") from None
