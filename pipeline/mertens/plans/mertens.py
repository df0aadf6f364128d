"""The request for M, B and C by the fast method, for one modulus or for several small ones."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mertens.assembly.mertens import mertens_expansions, prime_sums, product_constants
from mertens.cost import model, rates, table_method
from mertens.cost.model import Cost
from mertens.ntheory.primes import coprime_classes, totient
from mertens.ntheory.units import group_orders
from mertens.plans.large_primes import LargePrimes, tail_count
from mertens.plans.plan import Enclosure, Part, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.columns import Column
from mertens.records.decimals import Interval
from mertens.records.tails import CachedBlock, Tails
from mertens.terms.computed import MertensConstant


@dataclass(frozen=True)
class MertensRequest(Request):
    """M, B and C, with a row for each coprime class of each modulus in turn."""

    moduli: tuple[int, ...]

    headings = ("M", "B", "C")
    may_be_short = False

    @property
    def row_count(self) -> int:
        return sum(map(totient, self.moduli))

    @property
    def modulus_of_rows(self) -> int:
        return self.moduli[0]

    @property
    def modulus_of_tails(self) -> int | None:
        return self.moduli[0] if len(self.moduli) == 1 else None

    def separately(self) -> Sequence[Request]:
        return [MertensRequest((q,)) for q in self.moduli]

    def plan(
        self, precision: Precision, cached: Sequence[CachedBlock] = (), is_parallel: bool = False
    ) -> Plan:
        cases = mertens_expansions("M"), mertens_expansions("B")
        sums = LargePrimes(request=self, precision=precision, moduli=self.moduli, cases=cases)
        plan, rows, count = sums.plan(cached), self.row_count, len(self.moduli)
        is_long = rows > model.SLICE_ROWS or plan.cost.seconds > model.BLOCK_SECONDS
        # A part's subject has a letter for each sum that it assembles.
        names = ("M", "B") if is_parallel and is_long else ("MB",)
        seconds = count * table_method.assembly_seconds(rows // count, tail_count(plan), plan.bits)
        return replace(
            plan,
            parts=tuple(
                Part(f"assembly of {' and '.join(own)}", seconds / len(names), own) for own in names
            ),
            finishing=Cost(
                count * rates.ARRAY_CALLS() + rows * rates.ROW(plan.bits),
                table_method.assembly_bytes(rows, plan.bits),
            ),
        )

    def assemble(self, plan: Plan, part: Part, tails: Iterable[Tails]) -> list[Column]:
        return prime_sums(part.subject, self.moduli, plan.X, plan.K, plan.bits, tails)

    def enclose(self, plan: Plan, pieces: Sequence[Column], row_count: int) -> Enclosure:
        M, B = pieces
        return Enclosure([M.intervals(), B.intervals(), product_constants(M, B).intervals()])


def shared_parameters(plan: Plan) -> Hashable | None:
    """Return a key that is equal for the plans whose moduli gain from being requested together."""
    if not isinstance(plan.request, MertensRequest) or plan.cached or len(plan.tasks) != 1:
        return None
    return plan.precision, plan.K, plan.bits, replace(plan.tasks[0], moduli=())


def together(moduli: Iterable[int]) -> MertensRequest:
    """Return one request for all. Isomorphic groups stand together, to share their transforms."""
    return MertensRequest(tuple(sorted(moduli, key=group_orders)))


def tables_for(constants: Iterable[MertensConstant]) -> list[Request]:
    """Return the requests whose tables hold these constants."""
    return [MertensRequest((q,)) for q in sorted({constant.q for constant in constants})]


def looked_up(
    constants: Iterable[MertensConstant], tables: Mapping[Request, Enclosure]
) -> dict[str, Interval]:
    """Return the interval of each constant, by its name."""
    intervals = {}
    for constant in constants:
        letter, q, a = constant
        column = tables[MertensRequest((q,))].columns[MertensRequest.headings.index(letter)]
        intervals[str(constant)] = column[int(coprime_classes(q).searchsorted(a))]
    return intervals
