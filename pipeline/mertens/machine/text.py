"""Sizes, times and counts as people read them."""


def size_text(size: float) -> str:
    power = min(4, max(1, (len(str(int(size))) - 1) // 3))
    value = size / 1000**power
    return f"{value:.{int(value < 10)}f} {' kMGT'[power]}B"


def time_text(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{seconds:.1f} s"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"
