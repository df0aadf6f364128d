"""Plans the sum over the primes above a cutoff: it chooses X and K, and where each tail comes from.

A tail depends on nothing but its modulus, its cutoff and its id. So all cached blocks with one
cutoff form a set, whatever their precision and their method. Such a set is preferred to the cost
model's own cutoff.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, log2

from mertens.caching import cached_property
from mertens.cost import thresholds
from mertens.cost.model import Cost, Outline
from mertens.cost.rehearsal import rehearsed
from mertens.ntheory.primes import totient
from mertens.plans.plan import Plan, Request
from mertens.plans.precision import Precision
from mertens.records.tails import CachedBlock, Demand, TailId
from mertens.tails.methods import method_for, tail_tasks
from mertens.tails.table import working_bits
from mertens.terms.expansion import PILOT_EXPONENT, Expansion
from mertens.weights.demand import demand, last_exponent
from mertens.weights.genera import Combination
from mertens.weights.weights import Weights, weights_of

_SLACK_BITS = 6
"""A cached tail may miss its target by so much, since the target has ten bits to spare."""
_MOST_LENGTHENING = 3
"""A cached cutoff is passed over if it needs so many times the tails of the model's own."""
_LEAST_CUTOFF = 32
_CLASSES_PER_UNIT_OF_CUTOFF, _CUTOFF_FOR_ANY_BRANCH = 16, 2**16
"""The proof of the branch near s = 1 needs X to grow with phi(q), up to this X."""
_MOST_SIGN_BITS, _SPARE_SIGN_BITS = 224, 4
_MODEST_SIZE_BITS = 8
"""The spare bits of a plan cover coefficients up to 2^8 in size."""
_BITS_PER_LOG_POWER = 8
"""Each power of log p multiplies a tail by log X and a weight by k, together under 2^8."""
_BALL_BITS = 16
"""The rounding errors of up to 2^16 products add up, where real characters are weighted."""
_LEAST_REHEARSED_BITS = 5 * 10**6
"""Series whose coefficients have fewer bits in all are worked out in well under a second."""
_LEAST_DENSITY = 0.25
"""With so many weights for each unit of s, the cost model can price tails before it sees them."""
_BYTES_PER_WEIGHT, _BYTES_PER_BIT = 1500, 0.7
"""These were fitted to the peak memory of planning. FLINT's products of series take most of it."""


@dataclass(frozen=True, kw_only=True)
class LargePrimes:
    """The sums of some series over the primes p > X, as far as planning needs to know them."""

    request: Request
    precision: Precision
    moduli: tuple[int, ...]
    cases: tuple[tuple[Expansion, ...], ...]
    """The series of each case of a term, or of M and of B, with an expansion for each log(p)^j."""
    combinations: tuple[Combination, ...] | None = None
    """For each case, its real characters. Without them, the tails of all characters are used."""
    value_bits: int = 0
    """The bits that the size of the value may cost, beyond those of the precision."""
    prime_seconds: float = 0
    """The time for the term at one small prime."""

    def plan(self, cached: Sequence[CachedBlock]) -> Plan:
        """Return a plan for the tails. It has no parts yet."""
        X = method_for(self._hardest_tail).cheapest_cutoff(self.outline)
        if adopted := list(self._plans_from_cache(cached, X)):
            return min(adopted, key=lambda plan: (plan.setup.seconds + plan.cost.seconds, plan.X))
        plan, weights = self._plan_and_weights(X)
        wanted = demand(weights, X, self._accuracy)
        return replace(plan, tasks=tail_tasks(self.moduli, X, wanted, self.outline.phi))

    def foreseen_cost(self) -> Cost:
        """Return the cost of the weights and the tails, or no cost if the weights are quick."""
        method = method_for(self._hardest_tail)
        X = method.cheapest_cutoff(self.outline)
        K, bits = self._last_exponent(X), self._bits
        terms = sum(one.term_count(K) for one in self._expansions)
        if terms * bits < _LEAST_REHEARSED_BITS:
            return Cost()

        is_dense: list[bool] = []

        first = min(K - 1, int(min(map(_leading_exponent, self._expansions))))

        def step(span: int) -> float:  # It is the same request at fewer decimals.
            small_K, small_bits = first + span, 1 + bits * span // (K - first)
            weights = weights_of(self.cases, self.combinations, self.moduli, small_K, small_bits)
            count = sum(len(one.by_id) for one in weights)
            is_dense.append(count >= _LEAST_DENSITY * span)
            return sum(map(_peak_bytes, weights))

        seconds, memory, _ = rehearsed(step, K - first, least=1)
        # Where most weights cancel, only the plan can price the tails.
        # On a fine grid, a long series is in balls. A short one is exact, and so overstates it.
        in_balls = terms * (_BYTES_PER_WEIGHT + 2 * _BYTES_PER_BIT * bits)
        if memory > in_balls and all(one.d > 1 for one in self._expansions):
            seconds, memory = seconds * in_balls / memory, in_balls
        if seconds and is_dense[-1]:
            seconds += method.seconds_at(self.outline, X)
        return Cost(seconds, memory)

    def _last_exponent(self, X: int) -> int:
        """Return K, or raise InputError if the weights up to there need too many bits."""
        K = last_exponent(self._expansions, X, self._accuracy)
        weight_bits = self._size_bits + ceil(K * log2(self.outline.rho))
        self.precision.check_bits(self._accuracy + weight_bits)
        return K

    def _plan_and_weights(self, X: int) -> tuple[Plan, tuple[Weights, ...]]:
        """Return a plan at this cutoff, with no tails yet, and the weights of each series."""
        K = self._last_exponent(X)
        plan = Plan(request=self.request, precision=self.precision, X=X, K=K, bits=self._bits)
        return plan, weights_of(self.cases, self.combinations, self.moduli, K, plan.bits)

    def _plans_from_cache(self, cached: Sequence[CachedBlock], cheapest_X: int) -> Iterator[Plan]:
        """Yield a plan for each set of cached blocks that is of use."""
        sets: dict[int, list[CachedBlock]] = defaultdict(list)
        for block in cached:
            sets[int(block.key["X"])].append(block)
        rho, accuracy = self._rho, self._accuracy
        for X, blocks in sorted(sets.items()):
            is_coarse = max(int(block.key["bits"]) for block in blocks) < accuracy / 2
            if is_coarse or X < 4 * rho:
                continue
            if _MOST_LENGTHENING * log2(X / rho) < log2(cheapest_X / rho):
                continue
            plan, weights = self._plan_and_weights(X)
            slack = _SLACK_BITS + self._sign_bits
            wanted = demand(weights, X, accuracy - slack)
            # A cached tail that is not quite needed still narrows the intervals, at no cost.
            useful = demand(weights, X, accuracy + _SLACK_BITS)
            useful = {tail: bits - slack - _SLACK_BITS for tail, bits in useful.items()}
            found, lacking = _matched(useful | wanted, blocks)
            lacking = {tail: wanted[tail] + slack for tail in lacking if tail in wanted}
            is_near_pole = min((tail.s for tail in lacking), default=2) < 2
            if found and (self.outline.least_cutoff <= X or not is_near_pole):
                tasks = tail_tasks(self.moduli, X, lacking, self.outline.phi)
                yield replace(plan, cached=found, tasks=tasks)

    @cached_property
    def outline(self) -> Outline:
        """The facts about the sum from which the cost model chooses X."""
        accuracy = self._accuracy + (self._size_bits if self._size_bits > _MODEST_SIZE_BITS else 0)
        self.precision.check_bits(accuracy)
        for_branch = min(_CUTOFF_FOR_ANY_BRANCH, self._phi // _CLASSES_PER_UNIT_OF_CUTOFF)
        return Outline(
            phi=1 if self.combinations else self._rounded_phi,
            accuracy=accuracy,
            # The proven rho is about twice the true one. A power of 2 lets sums share the choice.
            rho=2 ** round(log2(max(1, self._rho / 2))),
            least_cutoff=max(4 * self._rho, _LEAST_CUTOFF, 0 if self.combinations else for_branch),
            tail_density=max(map(_tail_density, self._expansions)),
            taylor_length=self._highest_power + 1,
            prime_seconds=self.prime_seconds,
            discriminants=self._discriminants,
        )

    @cached_property
    def _accuracy(self) -> int:
        """The sums should be within 2^-accuracy, so that the digits of all rows are decided."""
        target = self.precision.accuracy + self.value_bits
        if self.combinations:  # The errors of about `target` tails of each character add up.
            return target + target.bit_length() + len(self._discriminants).bit_length()
        return self._accuracy_of_table + self._sign_bits

    @property
    def _accuracy_of_table(self) -> int:
        """The accuracy for phi rows, where a last digit is phi times as likely to be undecided."""
        return self.precision.accuracy + self.value_bits + self._rounded_phi.bit_length() - 1

    @cached_property
    def _sign_bits(self) -> int:
        """The further bits that only a tiny value needs, for its sign. Cached tails may lack them.

        The least prime of a class may be near q log(q)^2, and its term is then all that shows.
        """
        if self.combinations:
            return 0
        q_bits = max(self.moduli).bit_length()
        leading = (min(map(_leading_exponent, case)) for case in self.cases)
        s = min(leading) if self.request.row_count == 1 else max(leading)
        needed = min(ceil(s * (q_bits + 2 * log2(q_bits))) + _SPARE_SIGN_BITS, _MOST_SIGN_BITS)
        return max(0, needed + self.precision.extra_bits - self._accuracy_of_table)

    @property
    def _bits(self) -> int:
        """The precision of the assembly, which must hold what the small primes then cancel."""
        lost = _BITS_PER_LOG_POWER * self._highest_power
        if self._rho > 2:  # The first coefficient that matters, at s = 2, is about (rho/2)^2.
            lost += 2 * (self._rho.bit_length() - 2)
        if self.combinations:
            return self.outline.accuracy + lost + _BALL_BITS
        return working_bits(self.moduli, self._rounded_phi, self.outline.accuracy + lost)

    @cached_property
    def _rounded_phi(self) -> int:
        """A power of 2, at least phi(q). Small moduli round further up, to share their tables."""
        q, accuracy = max(self.moduli), self.precision.accuracy + self.value_bits
        floors = [phi for bits, phi in thresholds.LEAST_ROUNDED_PHI if accuracy < bits]
        if floors and q <= thresholds.LARGEST_SHARED_MODULUS:
            floors.append(q // 2)
        return 1 << (max([self._phi, *floors]) - 1).bit_length()

    @cached_property
    def _hardest_tail(self) -> TailId:
        """A tail of the kind that decides which method does most of the work."""
        d = max(one.d for one in self._expansions)
        j = -1 if any(one.has_log_weights for one in self._expansions) else self._highest_power
        return TailId(1 + Fraction(1, d) if d > 1 else 2, j, max(self._discriminants, default=0))

    @property
    def _highest_power(self) -> int:
        """The highest power of log p in any expansion, or 0 if all are negative."""
        return max(0, *(one.j for one in self._expansions))

    @cached_property
    def _discriminants(self) -> tuple[int, ...]:
        return tuple(sorted({d for own in self.combinations or () for d, _ in own}))

    @cached_property
    def _expansions(self) -> tuple[Expansion, ...]:
        return tuple(expansion for case in self.cases for expansion in case)

    @property
    def _phi(self) -> int:
        return max(map(totient, self.moduli))

    @property
    def _rho(self) -> int:
        return max(one.rho for one in self._expansions)

    @cached_property
    def _size_bits(self) -> int:
        return max(ceil(one.A).bit_length() for one in self._expansions)


def tail_count(plan: Plan) -> int:
    """Return how many tails the assembly of a plan reads."""
    return sum(map(len, (*plan.cached.values(), *(task.ids for task in plan.tasks))))


def _peak_bytes(weights: Weights) -> float:
    """Return about how much memory it has taken to work out these weights."""
    bits = sum(
        weight.denominator.bit_length() + sum(n.bit_length() for n in weight.numerators.values())
        for weight in weights.by_id.values()
    )
    return _BYTES_PER_WEIGHT * len(weights.by_id) + _BYTES_PER_BIT * bits


def _matched(
    wanted: Demand, blocks: Sequence[CachedBlock]
) -> tuple[dict[CachedBlock, frozenset[TailId]], Demand]:
    """Return the tails that each block gives, from the finest block on, and those that none can."""
    found, lacking = {}, dict(wanted)
    for block in sorted(blocks, key=lambda block: (-int(block.key["bits"]), block.name)):
        given = [i for i in block.errors if i in lacking and block.accuracy(i) >= lacking[i]]
        if given:
            found[block] = frozenset(given)
            for tail in given:
                del lacking[tail]
    return found, lacking


def _leading_exponent(expansion: Expansion) -> float:
    """Return the least s in the series, or PILOT_EXPONENT if it begins later."""
    return min(expansion.first_exponents, default=PILOT_EXPONENT * expansion.d) / expansion.d


def _tail_density(expansion: Expansion) -> float:
    """Return about how many tails there are for each unit of s.

    They are counted just below PILOT_EXPONENT, where sums of exponents fill the grid.
    """
    last_two = sum(n > (PILOT_EXPONENT - 2) * expansion.d for n in expansion.first_exponents)
    return max(0.5, last_two / 2)
