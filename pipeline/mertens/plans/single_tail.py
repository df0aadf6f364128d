"""The request for one L-tail, of a character named by its Conrey label, at any cutoff."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import ceil, log2

from flint import dirichlet_char

from mertens.assembly.single_tail import ROOTS_KEPT, single_tail
from mertens.cost import rates
from mertens.cost.model import prime_count
from mertens.ntheory.primes import totient
from mertens.plans.plan import Enclosure, Part, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.decimals import Interval
from mertens.records.tails import CachedBlock, TailId, Tails
from mertens.tails.methods import tail_tasks
from mertens.tails.task import TailTask

_CUTOFF_FOR_THE_BRANCH = 2**8, 2**16  # The proof at k = 1 needs these, for small and for large q.
_SPARE_BITS, _BITS_BELOW_THE_TAIL, _ROUNDING_BITS = 10, 128, 64
_FIRST_PRIME_GAP = 30  # The first term is at most so far above the cutoff, for most cutoffs.
_FEW_MORE_PRIMES = 1000


@dataclass(frozen=True)
class TailRequest(Request):
    """T(chi, k) over the primes p > cutoff, where chi is `q.label`."""

    q: int
    label: int
    k: int
    cutoff: int

    headings = ("the real part", "the imaginary part")

    def plan(
        self, precision: Precision, cached: Sequence[CachedBlock] = (), is_parallel: bool = False
    ) -> Plan:
        """Take the tail at a convenient cutoff X, and the Euler factors between the two cutoffs."""
        q, k, cutoff, accuracy = self.q, self.k, self.cutoff, self._accuracy(precision)
        tasks: tuple[TailTask, ...] = ()
        if (k - 1) * log2(2 * cutoff + _FEW_MORE_PRIMES) > accuracy:
            # The primes beyond X do not matter, and no term is above (cutoff + 1)^-k.
            X = max(cutoff, 2, ceil(2 ** (accuracy / (k - 1))))
            bits = max(0, accuracy - int(k * log2(cutoff + 1))) + _ROUNDING_BITS
        else:
            least, most = _CUTOFF_FOR_THE_BRANCH
            X = min(most, max(least, 4 * totient(q))) if k == 1 else 2
            tasks = tail_tasks((q,), X, {TailId(k): accuracy}, rounded_phi=max(q, 2))
            bits = tasks[0].bits
        count = abs(prime_count(cutoff) - prime_count(X))
        roots = int(dirichlet_char(q, self.label).order())
        roots_computed = count if roots > ROOTS_KEPT else min(count, roots)
        seconds = count * rates.EULER_FACTOR(bits) + 2 * roots_computed * rates.LOGARITHM(bits)
        parts = (Part("the Euler factors", seconds),)
        return Plan(request=self, precision=precision, bits=bits, X=X, tasks=tasks, parts=parts)

    def assemble(self, plan: Plan, part: Part, tails: Iterable[Tails]) -> list[list[Interval]]:
        at_X = next(iter(tails), None)
        parts = single_tail(self.q, self.label, self.k, self.cutoff, plan.X, plan.bits, at_X)
        return [[interval] for interval in parts]

    def enclose(self, plan: Plan, pieces: Sequence[list[Interval]], row_count: int) -> Enclosure:
        return Enclosure(list(pieces))

    def _accuracy(self, precision: Precision) -> int:
        """Return the bits for the decimals, or for the sign where the tail may be far smaller."""
        accuracy = precision.accuracy + _SPARE_BITS
        if precision.attempt == 1 and (self.k - 1) * log2(self.cutoff + 1) < accuracy:
            return accuracy
        first_term = ceil(self.k * log2(self.cutoff + _FIRST_PRIME_GAP))
        return max(accuracy, first_term + precision.extra_bits) + _BITS_BELOW_THE_TAIL
