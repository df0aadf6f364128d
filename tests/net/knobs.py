"""All that the net knows of the program's insides. A name that has moved raises an error here.

Every step is asked for GAP bits more than the digits need, and then one step, the weak one, gets
GAP bits less. So the interval is as wide as that step's bound, and the true error is that step's.
"""

import sys
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from math import ceil, inf, log, log2, pi, sqrt
from pkgutil import resolve_name
from random import Random
from unittest.mock import patch

from flint import ctx

import caches
import modules

GAP = 48
_LONGEST_REACH = 2000


def find(name):
    return resolve_name(f"mertens.{name}")


@contextmanager
def turned(setting, is_coarse=None):
    """Yields the intervals that the program cuts to digits. See `_watch` and `_coarsen`."""
    with ExitStack() as stack:

        def put(name, value):
            """Also in each module that has imported it."""
            home, _, last = name.rpartition(".")
            old = find(name)
            others = (module for module in _modules() if vars(module).get(last) is old)
            for owner in {find(home), *others}:
                stack.enter_context(patch.object(owner, last, value))

        def wrap(name, new):
            """`new` gets the function that it replaces, and then its arguments."""
            old = find(name)
            put(name, lambda *arguments, **named: new(old, *arguments, **named))

        _forget()
        stack.callback(_forget)
        _choose_methods(setting, put, wrap)
        _weaken(setting, put, wrap)
        if is_coarse:
            _coarsen(is_coarse, wrap)
        yield _watch(wrap)


def _choose_methods(setting, put, wrap):
    for method in ("table", "series", "real", "integral"):
        put(
            f"cost.{method}_method.cheapest_cutoff",
            lambda outline, *_: max(outline.least_cutoff, setting.cutoff),
        )
    # Scaled thresholds can make a task look heavy, and no knob is turned in a worker.
    put("execute.workers._HEAVY_TASK_BYTES", inf)
    if not setting.real_characters:
        put("weights.genera.real_combinations", lambda *_: None)
    way = find(f"tails.l_values.{setting.real_way}")

    def chosen_way(f, work):
        return way if work.d not in (1, -4) and way.covers(work) else f(work)

    wrap("tails.l_values.ways.cheapest_way", chosen_way)
    put("cost.series_method.first_terms", lambda *_: setting.first_terms)
    if setting.arrays:
        put("cost.series_method.FEWEST_ARRAY_CLASSES", 1)
        put("cost.thresholds.FEWEST_FOR_ARRAYS", 1)
    else:
        put("cost.real_method.SHORT_BITS", 0)
        for name in ("MANY_BITS", "LONGEST_MATRIX_BITS", "LONGEST_GATHERED_BITS"):
            put(f"cost.thresholds.{name}", 1)
    if setting.folded:
        put("cost.thresholds.FEWEST_FOLDED_BITS", 1)
    put("cost.model.TOGETHER_SECONDS", 100 * setting.side_by_side)
    if setting.in_pieces:
        put("cost.model.SLICE_ROWS", 3)
        put("cost.model.BLOCK_SECONDS", 0.005)
        put("cost.thresholds.RESIDUES_AT_ONCE", 2)
        put("balls.precision.CHUNK", 3)
    if setting.thresholds_seed:
        rng = Random(setting.thresholds_seed)
        for name, value in sorted(vars(find("cost.thresholds")).items()):
            if name.isupper() and isinstance(value, int):
                put(f"cost.thresholds.{name}", max(1, round(value * 2 ** rng.uniform(-9, 3))))

    def reach(cutoff, s, bits):
        """The Y of a direct sum, or 0 for L-values."""
        bits -= GAP * (setting.weak == "reach")
        is_near = s >= 4 and bits / (s - 1) <= log2(min(cutoff**2, _LONGEST_REACH))
        is_direct = setting.direct_sums or setting.weak == "reach"
        return max(cutoff, ceil(2 ** (bits / (s - 1)))) if is_near and is_direct else 0

    def table(f, task):
        direct = ((tail.s, y) for tail in task.ids if (y := reach(task.X, tail.s, task.bits)))
        first, y = next(direct, (task.ids[-1].s + 1, task.X))
        return f(replace(task, first_direct=first, Y=y))

    def others(f, task):
        points = [point._replace(Y=reach(task.X, point.s, point.bits)) for point in task.points]
        return f(replace(task, points=tuple(points)))

    wrap("tails.table.TableTask.evaluate", table)
    wrap("tails.series.SeriesTask.evaluate", others)
    wrap("tails.real.RealTask.evaluate", others)


def _weaken(setting, put, wrap):
    weak = setting.weak
    put("plans.precision._SPARE_BITS", GAP * (weak != "all") + 4)
    put("plans.paper._ROUNDING_BITS", 8 + GAP * ("rounding" not in weak))

    def paper(f, q, bits):
        coarse, fine = f(q, bits), f(q, bits + GAP)
        if weak == "truncation":
            return replace(fine, K=coarse.K)
        return replace(coarse, A=fine.A, K=fine.K) if weak == "expansion" else fine

    def demand(f, weights, cutoff, accuracy):
        return {index: bits + GAP for index, bits in f(weights, cutoff, accuracy - GAP).items()}

    def taylor(f, q, k, first, bits):
        terms, _ = f(q, k, first, bits - GAP)
        return terms, find("kernel.classes.zeta.remainder_bound")(q, k, first, terms, bits)

    def theta(f, d, ks, bits):
        x = max((ctx.prec - 32 - GAP) * log(2), ks[-1] + 3)
        return f(d, ks, bits, ceil(sqrt(abs(d) * x / pi)))

    def grid(f, d, s, bits):
        """One of the parameters of the theta series in blocks is that for fewer bits."""
        fine, coarse = f(d, s, bits + GAP), f(d, s, max(8, bits - GAP - 32))
        shorter = ceil(fine.density * coarse.last / coarse.density)
        return {
            "density": fine._replace(density=coarse.density),
            "last": fine._replace(last=shorter),
            "N": fine._replace(N=coarse.N),
            "depth": fine._replace(depth=coarse.depth),
            "bits": fine._replace(bits=coarse.bits),
        }[setting.theta_parameter]

    def integrals(f, phi, cutoff, ids, bits):
        (end, length, working_bits), coarse = f(phi, cutoff, ids, bits), max(1, bits - GAP - 12)
        early, short, _ = f(phi, cutoff, ids, coarse)
        return (early, length, working_bits) if weak == "reach" else (end, short, working_bits)

    wrap("paper.bounds.choose", paper)
    if weak in ("reach", "expansion"):
        wrap("cost.integral_method.parameters", integrals)
    if weak == "truncation":
        wrap("weights.demand.last_exponent", lambda f, parts, x, bits: f(parts, x, bits - GAP))
        wrap(
            "terms.inner.fast.FastPart.cutoff",
            lambda f, fast, bits, _: f(fast, max(8, bits - 2 * GAP), 0),
        )
    if weak == "reach":
        wrap("terms.inner.values.Values._target", lambda f, *own: (f(*own) * 4**GAP).min(2**-8))
    if weak == "omission":
        wrap("weights.demand.demand", demand)
    if weak == "expansion":
        wrap("kernel.classes.zeta.terms_and_remainder", taylor)
        wrap("kernel.classes.hurwitz.polynomials", lambda f, *own: f(*own[:-1], own[-1] - 32 - GAP))
        wrap("tails.l_values.theta.l_values", theta)
        wrap("cost.theta_blocks.grid_for", grid)
    if weak == "rounding of tails":
        for name in ("cost.table_method.working_bits", "cost.real_method.working_bits"):
            wrap(name, lambda f, phi, bits, more: f(phi, max(16, bits - GAP), more))
    if "rounding" in weak:
        more = GAP if weak == "rounding of tails" else -GAP
        bits = find("plans.large_primes.LargePrimes._bits").fget
        put("plans.large_primes.LargePrimes._bits", property(lambda self: bits(self) + more))
    if weak == "stored tail":
        wrap("records.tails.CachedBlock.accuracy", lambda f, *both: f(*both) + GAP)


def _coarsen(is_coarse, wrap):
    """Where rounded numbers enter, `is_coarse(place in the source)` moves them to the edge of an
    error that is 2^28 times as large, and still true.
    """
    # Its tables keep only their limbs, and their users count the constant FLOOR_ERROR for them.
    exempt = find("kernel.reduction").__name__

    def moved(values, error):
        caller = sys._getframe(3)
        while caller.f_code.co_name == "of":  # This only hands a column on.
            caller = caller.f_back
        module = caller.f_globals["__name__"]
        if not error or module == exempt or not is_coarse(f"{module}:{caller.f_lineno}"):
            return values, error
        return [int(x) + (error << 28) - error for x in values], error << 28

    def array(f, values, bits, error):
        values, error = moved(values, error)
        return f(values, bits, error)

    def column(f, balls, bits):
        rounded = f(balls, bits)
        return type(rounded)(*moved(rounded.values, rounded.error), bits)

    def table(f, n, bits):
        """It is worked out to a further limb, which would swallow most of a coarse input."""
        cas = f(n, bits)
        return array(from_integers, cas.integers(), bits, cas.error)

    from_integers = find("kernel.fixed.Fixed.from_integers")
    wrap("kernel.hartley._cas", table)
    wrap("kernel.fixed.Fixed.from_integers", array)
    wrap("balls.scaled.in_ulps", column)


def _watch(wrap):
    """The rows of intervals of the last answer under None, and of result files under (q, a)."""
    seen = {}

    def answer(f, *arguments):
        digits = f(*arguments)
        seen[None] = list(zip(*(column.intervals for column in digits.columns), strict=True))
        return digits

    def file(f, run, precision, enclosure):
        q = run.request.modulus_of_rows
        classes = find("ntheory.primes.coprime_classes")(q).tolist()[run.first :]
        rows = zip(classes, zip(*enclosure.columns, strict=True), strict=False)
        seen.update({(q, a): row for a, row in rows})
        return f(run, precision, enclosure)

    wrap("driver.questions.digits_of", answer)
    wrap("batch.writing.as_lines", file)
    return seen


def read_block(path):
    """Its key, and its tails."""
    data, encoding = path.read_bytes(), find("store.encoding")
    key, indices = encoding.contents(data)
    return key, list(encoding.decode(data, indices))


def write_block(path, key, tails):
    path.write_bytes(find("store.encoding").encode(key, tails))


def generators(q):
    """The pairs of a generator of (Z/q)* and its order, which fix the order of stored values."""
    group = find("ntheory.units.unit_group")(q)
    return list(zip(group.generators, group.orders, strict=True))


def _forget():
    """What was remembered under one setting must not serve another."""
    for function in _remembering():
        function.cache_clear()


@cache
def _modules():
    """Loaded in advance, since one that is loaded under a setting would keep it."""
    return list(map(resolve_name, modules.names()))


@cache
def _remembering():
    _modules()
    return caches.remembering()
