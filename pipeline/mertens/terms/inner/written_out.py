"""Writes out those ranges of a formula whose index stands in a series over the primes."""

from dataclasses import replace

from mertens.limits import MAX_WRITTEN_OUT
from mertens.terms.folding import fold_whole
from mertens.terms.reals import TooLargeError, UndefinedError
from mertens.terms.syntax import COMPUTED, OVER_INTEGERS, Syntax, number


def written_out(tree: Syntax) -> Syntax:
    """Return a formula in which no index stands free in a sum over primes, or in M, B or C."""
    count = 0

    def rewritten(node: Syntax) -> Syntax:
        nonlocal count
        if node.head in COMPUTED:
            return node
        index = Syntax("index", text=node.text)
        computed = (one for one in node.walk() if one.head in COMPUTED)
        if node.head not in OVER_INTEGERS or not any(index in one.walk() for one in computed):
            return replace(node, parts=tuple(map(rewritten, node.parts)))
        body, *ends = node.parts
        if len(ends) < 2:
            raise UndefinedError("a range around sums over primes, or M, B and C, must be finite")
        first, last = (
            fold_whole(end, "each end of a range around sums over primes") for end in ends
        )
        count += max(0, last + 1 - first)
        if count > MAX_WRITTEN_OUT:
            raise TooLargeError(
                f"its ranges around sums over primes have over {MAX_WRITTEN_OUT} terms"
            )
        terms = (rewritten(_replaced(body, index, number(k))) for k in range(first, last + 1))
        is_sum = OVER_INTEGERS[node.head] == "sum"
        return Syntax("+" if is_sum else "*", (number(int(not is_sum)), *terms))

    return rewritten(tree)


def _replaced(tree: Syntax, old: Syntax, new: Syntax) -> Syntax:
    if tree == old:
        return new
    return replace(tree, parts=tuple(_replaced(part, old, new) for part in tree.parts))
