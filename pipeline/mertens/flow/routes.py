"""From a demand to blocks: which route computes each tail, and with which parameters."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from types import ModuleType

from mertens.cost import model, real_route, series_route, table_route
from mertens.cost.model import Price, Setup
from mertens.flow.work import Block, total
from mertens.ntheory.primes import factor, totient
from mertens.records.tails import Demand, Exponent, Index, Request
from mertens.tails.parameters import Parameters
from mertens.tails.real import evaluate as real
from mertens.tails.series import evaluate as series
from mertens.tails.table import evaluate as table

_MANY_SPLITS_FROM = 4096  # the order of a cycle of prime-power order


@dataclass
class Order:
    blocks: list[Block] = field(default_factory=list)
    setup: Setup = field(default_factory=Setup)
    table: Parameters | None = None
    """Of the blocks that take the route for tables."""


def order_tails(q: int, cutoff: int, demand: Demand, rounded_phi: int) -> Order:
    """Moduli with the same `rounded_phi` get the same parameters, and so share their tables."""
    if any(index.character for index in demand):
        return Order(_real_blocks(q, cutoff, demand))
    whole = {i: bits for i, bits in demand.items() if isinstance(i.s, int) and not i.j}
    order = _table_order(q, cutoff, whole, rounded_phi) if whole else Order()
    rest = {index: bits for index, bits in demand.items() if index not in whole}
    for is_whole in (True, False):  # apart, since only the whole s can go on arrays
        if own := {i: bits for i, bits in rest.items() if isinstance(i.s, int) == is_whole}:
            order.blocks += _series_blocks(q, cutoff, own)
    return order


def table_bits(q: int, rounded_phi: int, accuracy: int) -> int:
    has_many_splits = any(e > 1 and p**e > _MANY_SPLITS_FROM for p, e in factor(totient(q)))
    return table_route.working_bits(rounded_phi, accuracy, has_many_splits)


def _table_order(q: int, cutoff: int, demand: Demand, rounded_phi: int) -> Order:
    ks, accuracy = tuple(int(index.s) for index in demand), max(demand.values())
    bits = table_bits(q, rounded_phi, accuracy)
    setting = table_route.cheapest_setting(rounded_phi, cutoff, ks, accuracy, bits)
    parameters = Parameters(
        (q,), accuracy, bits, cutoff, ks[-1], setting.first_direct, setting.reach
    )
    prices, setup = table_route.prices(setting, totient(q), ks)
    key = {"q": q, "bits": bits, "X": cutoff, "Y": setting.reach, "direct": setting.first_direct}
    indices, blocks = tuple(demand), []
    for run in model.blocks(prices):
        evaluate = partial(table.evaluate, parameters, ks[run])
        blocks.append(Block({"method": "fast", **key}, indices[run], total(prices[run]), evaluate))
    return Order(blocks, setup, parameters)


def _series_blocks(q: int, cutoff: int, demand: Demand) -> list[Block]:
    phi, grouped = totient(q), _by_exponent(demand)
    bits = series_route.working_bits(phi, max(demand.values()), max(i.j for i in demand) + 1)
    # Exponents that differ by a whole number share a table, so they go into one block.
    exponents = sorted(grouped, key=lambda key: (key[1] % 1, key[1]))
    sharing = len(exponents) / len({s % 1 for _, s in exponents})
    requests, prices = [], []
    for _, s in exponents:
        orders, accuracy = grouped[0, s]
        price, reach = series_route.price(
            phi, cutoff, float(s), max(orders) + 1, accuracy, bits, sharing
        )
        requests.append(Request(s, orders, 0, bits, reach))
        prices.append(price)
    return _blocks(series, q, cutoff, requests, prices)


def _real_blocks(q: int, cutoff: int, demand: Demand) -> list[Block]:
    grouped, requests, prices = _by_exponent(demand), [], []
    for d, own in groupby(sorted(grouped), key=lambda key: key[0]):
        phi, before = totient(abs(d)), 0.0
        for _, s in own:
            orders, accuracy = grouped[d, s]
            order, gap, before = max(orders) + 1, float(s) - before, float(s)
            bits = real_route.working_bits(phi, accuracy, order)
            price, reach = real_route.price(d, phi, cutoff, float(s), gap, order, bits)
            requests.append(Request(s, orders, d, bits, reach))
            prices.append(price)
    return _blocks(real, q, cutoff, requests, prices)


def _by_exponent(demand: Demand) -> dict[tuple[int, Exponent], tuple[tuple[int, ...], int]]:
    """By character and s: the j, and the highest accuracy among them."""
    found: dict[tuple[int, Exponent], tuple[tuple[int, ...], int]] = defaultdict(lambda: ((), 0))
    for index, accuracy in demand.items():
        orders, highest = found[index.character, index.s]
        found[index.character, index.s] = (*orders, index.j), max(highest, accuracy)
    return found


def _blocks(
    route: ModuleType, q: int, cutoff: int, requests: Sequence[Request], prices: Sequence[Price]
) -> list[Block]:
    blocks = []
    for run in model.blocks(prices):
        own = requests[run]
        key = {"method": "fast", "q": q, "bits": max(one.bits for one in own), "X": cutoff}
        indices = tuple(Index(one.s, j, one.character) for one in own for j in one.orders)
        evaluate = partial(route.evaluate, q, cutoff, own)
        blocks.append(Block(key, indices, total(prices[run]), evaluate))  # type: ignore[arg-type]
    return blocks
