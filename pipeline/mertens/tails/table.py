"""The table method: all characters at once, at integers s = k, with no derivative."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, pairwise
from math import prod

from mertens import kernel
from mertens.balls.precision import precision
from mertens.cost import model, table_method
from mertens.ntheory.primes import factor, primes_up_to, totient
from mertens.records.columns import Column
from mertens.records.tails import Demand, Key, TailId, Tails
from mertens.tails import formula, zeta_values
from mertens.tails.task import TailTask

_MANY_SPLITS_FROM = 4096  # A longer cycle of prime-power order is split many times.

seconds_at, cheapest_cutoff = table_method.seconds_at, table_method.cheapest_cutoff


@dataclass(frozen=True, kw_only=True)
class TableTask(TailTask):
    first_direct: int
    """Below this k a tail comes from L(k, chi), and from here on it is a direct sum over primes."""
    Y: int
    """The direct sums end here, between X and X^2."""

    def evaluate(self) -> list[Tails]:
        groups, X, bits = kernel.unit_groups(self.moduli), self.X, self.bits
        ks, direct_ks = self._exponents()
        P = kernel.sieve_limit(X, ks, bits)
        zetas = zeta_values.known_values(chain(*self.records.values()))
        direct_sums, Y_values = kernel.direct_sums(
            groups, direct_ks, X, self.Y, self.first_direct, bits
        )

        L, euler_factors, direct_sums_by_character = kernel.transform_together(
            groups,
            _sieved_class_sums(groups, ks, P, bits, zetas),
            kernel.euler_factors(groups, ks, X, bits, P),
            direct_sums,
        )
        if 1 in ks:
            L = _regularised(groups, L, P)
        log_L, least_l_value = kernel.log(groups, L)
        return [
            *formula.tails(
                self, self.ids[: len(ks)], log_L[: len(ks)], euler_factors, least_l_value
            ),
            *formula.direct_tails(self.ids[len(ks) :], direct_sums_by_character, Y_values),
        ]

    def key(self, q: int) -> Key:
        return {**super().key(q), "Y": self.Y, "direct": self.first_direct}

    def _exponents(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Return the k whose tails come from L-values, and those that are summed directly."""
        ks = tuple(int(tail.s) for tail in self.ids)
        if not all(k < later for k, later in pairwise([0, *ks])):
            raise ValueError("the k must increase, from 1 on")
        count = sum(k < self.first_direct for k in ks)
        return ks[:count], ks[count:]


def covers(tail: TailId) -> bool:
    return isinstance(tail.s, int) and not tail.j and not tail.character


def working_bits(moduli: tuple[int, ...], rounded_phi: int, accuracy: int) -> int:
    """Return a precision at which the transform of these moduli leaves this accuracy."""
    powers = (p**e for q in moduli for p, e in factor(totient(q)) if e > 1)
    has_many_splits = max(powers, default=0) > _MANY_SPLITS_FROM
    return table_method.working_bits(rounded_phi, accuracy, has_many_splits)


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    ids, accuracy = tuple(demand), max(demand.values())
    ks = tuple(int(tail.s) for tail in ids)
    bits = working_bits(moduli, rounded_phi, accuracy)
    setting = table_method.cheapest_setting(rounded_phi, X, ks, accuracy, bits)
    mean_phi = sum(map(totient, moduli)) // len(moduli)
    costs, setup = table_method.tail_costs(setting, mean_phi, ks, len(moduli))
    zetas = zeta_values.tasks(moduli, bits) if table_method.shares_zeta(bits) else ()
    return [
        TableTask(
            moduli=moduli,
            X=X,
            bits=bits,
            ids=ids[run],
            first_direct=setting.first_direct,
            Y=setting.Y,
            cost=model.total(costs[run]),
            setup=setup,
            inputs=zetas if ks[run][0] < setting.first_direct else (),
        )
        for run in model.blocks(costs)
    ]


def _sieved_class_sums(
    groups: kernel.Groups, ks: tuple[int, ...], P: int, bits: int, zetas: Mapping[int, Column]
) -> kernel.Fixed:
    """Return the class sums over the n with no prime factor p <= P, as a vector for each k.

    The proof of the branch needs L(1, chi) itself, so the unsieved sums at k = 1 follow them.
    """
    sums = kernel.class_sums(groups, ks, bits, zetas)
    if P == 1:
        return sums
    return kernel.stacked([kernel.sieved(groups, sums, ks, P), sums[: ks.count(1)]])


def _regularised(groups: kernel.Groups, L: kernel.Fixed, P: int) -> kernel.Fixed:
    """Return the L-values of `_sieved_class_sums`, with regularised values at the pole."""
    moduli, primes = [group.q for group in groups.each], primes_up_to(P).tolist()
    with precision(L.bits):
        # To sieve by p is to pass to a modulus that p divides.
        sieved = [formula.regularised(q * prod(primes))[0] for q in moduli]
        L = kernel.with_principal(groups, L, 0, sieved)
        if P > 1:
            L = kernel.with_principal(groups, L, -1, [formula.regularised(q)[0] for q in moduli])
    return L
