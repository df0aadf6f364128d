"""Principal logarithms of complex fixed-point numbers, with the error that they inherit."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, arb

from mertens.arithmetic.balls import CHUNK, FLOOR_ERROR, floors, precision
from mertens.errors import ProofError


@dataclass(frozen=True)
class Logarithms:
    """In units 2^-bits. For each true number, one of its logarithms is within `error` in both
    parts, and its size is at least `least_size`."""

    real: list[int]
    imag: list[int]
    error: int
    least_size: arb


def logarithms(real: Sequence[int], imag: Sequence[int], error: int, bits: int) -> Logarithms:
    """Of the numbers (real + i imag) / 2^(bits + 1), each within error / 2^bits of a true one."""
    log_real: list[int] = []
    log_imag: list[int] = []
    with precision(bits):
        scale = arb(2) ** bits
        half_unit = acb(1 / (2 * scale))
        for start in range(0, len(real), CHUNK):
            numbers = map(acb, real[start : start + CHUNK], imag[start : start + CHUNK])
            logs = [(z * half_unit).log() for z in numbers]
            log_real += floors([w.real * scale for w in logs])
            log_imag += floors([w.imag * scale for w in logs])

        # |log z - log w| <= |z - w| / (the least size on the segment from z to w).
        least_size = (((min(log_real) - FLOOR_ERROR) / scale).exp() - error / scale).lower()
        if not least_size > 0:
            raise ProofError("an L-value cannot be told from zero at this precision")
        inherited = int((error / least_size).upper().ceil().fmpz())
    return Logarithms(log_real, log_imag, inherited + FLOOR_ERROR, least_size)
