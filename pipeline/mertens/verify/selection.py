"""Which files are checked, and which others each is compared with."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set

from mertens.ntheory.primes import divisors
from mertens.store.reading import StoredFile
from mertens.verify.one_file import Check

_Family = tuple[int, str]
"""The decimals and the name that some files share. The name is empty for M, B and C."""
_ByModulus = dict[int, list[StoredFile]]


def checks_of(
    wanted: Sequence[StoredFile], others: Sequence[StoredFile], recomputed: Set[StoredFile]
) -> Iterator[Check]:
    """Yield the checks in the order of the report: by falling decimals, by name, and by q.

    Of the other files, only the divisors and multiples of wanted ones are checked.
    """
    families, around = _families(wanted), _families(others)
    finer: dict[tuple[str, int], tuple[StoredFile, ...]] = defaultdict(tuple)
    for digits, name in sorted(families, key=lambda family: (-family[0], family[1])):
        asked = families[digits, name]
        present = _neighbours(asked, around[digits, name]) | asked
        for q, files in sorted(present.items()):
            known = present if q in asked else asked
            below = tuple(file for d in divisors(q)[1:-1] for file in known.get(d, ()))
            longer = finer[name, q] if q in asked else ()
            yield from (Check(f, q in asked, below, longer, f in recomputed) for f in files)
        for q, files in asked.items():
            finer[name, q] = (*reversed(files), *finer[name, q])


def _families(files: Sequence[StoredFile]) -> dict[_Family, _ByModulus]:
    families: dict[_Family, _ByModulus] = defaultdict(dict)
    for file in files:
        families[file.digits, file.name or ""].setdefault(file.q, []).append(file)
    return families


def _neighbours(asked: _ByModulus, others: _ByModulus) -> _ByModulus:
    """Return the other files whose modulus divides one that is asked for, or is its multiple."""
    moduli = others.keys() - asked.keys() - {1}
    below = {d for q in asked for d in divisors(q)} if moduli else set()
    return {
        q: others[q] for q in moduli if q in below or not asked.keys().isdisjoint(divisors(q)[1:])
    }
