"""Reads a config file and flags into a Config. docs/configuration.md describes every key."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from mertens.config import numbers
from mertens.config.document import LineError, Node, read_document
from mertens.config.model import Config, NamedSeries, Tier
from mertens.config.numbers import number_within, quoted
from mertens.config.values import SETTINGS, one_of, truth
from mertens.errors import InputError
from mertens.limits import MAX_CUTOFF
from mertens.ntheory.primes import is_prime
from mertens.plans.by_hand import HandParameters
from mertens.records.decimals import Undecided
from mertens.terms.readings import explained_by, read_term, remarks_on
from mertens.terms.series import KEYS, PrimeSeries
from mertens.terms.syntax import Kind

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,39}")
_HAND_LIMITS = {
    "A": (1, 10**7),
    "Aq": (2, 10**7),
    "K": (2, 10**4),
    "N": (1, 10**8),
    "T": (2, 10**4),
}
_TIER_KEYS = ("digits", "q", "only", "sums", "products", "parameters")
_NAMED_KEYS = ("expression", "from", "finite_part")
_SYNONYMS = {"decimals": "digits", "precision": "digits", "moduli": "q", "modulus": "q"}


def read_config(path: Path | None, flags: Mapping[str, str | None]) -> Config:
    """Return the file's config, or else the default one, as the flags override it.

    A flag is q, digits, or a top-level key.
    """
    try:
        config = _config(read_document(path)) if path else Config()
    except LineError as error:
        raise InputError(f"{path}, line {error.line}: {error}") from None
    for key, text in flags.items():
        if text is None:
            continue
        if key == "q":
            config = config.with_moduli(numbers.moduli(text))
        elif key == "digits":
            config = config.with_digits(numbers.digit_count(text))
        else:
            config = replace(config, **{key: SETTINGS[key](text)})
    dropped = [
        f"warning: {path}: `only: primes` drops q = {numbers.describe(tier.dropped)} at "
        f"{tier.digits} decimals. To keep a modulus that is not prime, give it a tier of its own"
        for tier in config.tiers
        if tier.dropped
    ]
    in_file = [remark for tier in config.tiers for remark in tier.moduli_remarks]
    notes = [f"note: {path}, {remark}" for remark in (*in_file, *config.remarks)]
    if remark := numbers.moduli_remark(flags.get("q") or ""):
        notes.append(f"note: {remark}")
    return replace(config, remarks=(*dropped, *dict.fromkeys(notes)))


def _config(root: Node) -> Config:
    fields = _fields(root, "the config", ("tiers", *SETTINGS), required=("tiers",))
    listed = fields.pop("tiers")
    nodes = listed.value if isinstance(listed.value, list) else [listed]
    if not nodes or not listed.value:
        raise LineError(listed.line, "`tiers` is empty: a tier has `digits` and `q`")
    remarks: list[str] = []
    tiers = tuple(_tier(node, remarks) for node in nodes)
    settings = {key: _read(node, key, SETTINGS[key]) for key, node in fields.items()}
    for key in ("output", "cache"):
        if key in fields and fields[key].is_guessed:
            raise LineError(fields[key].line, "this path is not in UTF-8: save the file as UTF-8")
    return Config(tiers, remarks=tuple(remarks), **settings)


def _tier(node: Node, remarks: list[str]) -> Tier:
    fields = _fields(node, "a tier", _TIER_KEYS, required=("digits", "q"))
    digits = _read(fields["digits"], "digits", numbers.digit_count)
    spans = _listed_moduli(fields["q"])
    tier = Tier(digits, numbers.merged(spans), moduli_remarks=tuple(_moduli_remarks(fields["q"])))
    if "only" in fields:
        _read(fields["only"], "only", lambda text: one_of("only", text, ("primes",)))
        dropped = numbers.merged(span for span in spans if len(span) == 1 and not is_prime(span[0]))
        tier = replace(tier, only_primes=True, dropped=dropped)
        if not any(tier.moduli()):
            raise LineError(fields["only"].line, "there is no prime among this tier's moduli")
    if "parameters" in fields:
        tier = replace(tier, by_hand=_hand_parameters(fields["parameters"]))
    kinds: tuple[Kind, ...] = ("sum", "product")
    for kind in kinds:
        for name, value in _pairs(fields[kind + "s"], kind + "s") if kind + "s" in fields else ():
            with name.blamed():
                named = _named(kind, _text(name, "a name"), value)
                tier.check_named(named)
            remarks += [f"line {name.line}: {named.name}: {remark}" for remark in named.remarks]
            tier = replace(tier, named=(*tier.named, named))
    return tier


def _listed_moduli(node: Node) -> list[range]:
    """Return the ranges under `q`. YAML has split [1,234-1,240] at its commas before we see it."""
    try:
        return list(_spans(node))
    except LineError as error:
        if remark := numbers.moduli_remark(node.in_brackets):
            raise LineError(error.line, f"{error}. Note that {remark}") from None
        raise


def _moduli_remarks(node: Node) -> Iterator[str]:
    """Yield a remark, with its line, on each list of moduli whose commas may mark thousands."""
    text = node.value if isinstance(node.value, str) else node.in_brackets
    if remark := numbers.moduli_remark(text):
        yield f"line {node.line}: {remark}"
    elif isinstance(node.value, list):
        for item in node.value:
            yield from _moduli_remarks(item)


def _spans(node: Node) -> Iterator[range]:
    if isinstance(node.value, tuple):
        ends = _fields(node, "a range", ("from", "to"), required=("from", "to"))
        with node.blamed():
            yield numbers.span(*(_read(ends[key], key, numbers.modulus) for key in ("from", "to")))
    elif isinstance(node.value, list) and node.value:
        for item in node.value:
            if isinstance(item.value, list):  # [[3, 100]] could be a range or two moduli
                raise LineError(item.line, "a list in a list: write a range as 3-100")
            yield from _spans(item)
    else:
        yield from _read(node, "q", numbers.listed_moduli)


def _hand_parameters(node: Node) -> HandParameters:
    fields = _fields(node, "`parameters`", tuple(_HAND_LIMITS), required=("K", "N", "T"))
    if ("A" in fields) == ("Aq" in fields):
        raise LineError(node.line, "`parameters` needs one of `A` and `Aq`")
    values = {"A": 0, "Aq": 0}
    for key, value in fields.items():
        with value.blamed():
            values[key] = number_within(key, _text(value, key), *_HAND_LIMITS[key])
    if values["T"] % 2:
        raise LineError(fields["T"].line, "T must be even")
    return HandParameters(**values)


def _named(kind: Kind, name: str, node: Node) -> NamedSeries:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{quoted(name)} cannot name a file: use up to 40 letters, digits, - or _,"
            " with a letter first"
        )
    start, finite_part = 2, False
    if isinstance(node.value, tuple):
        fields = _fields(node, f"`{name}`", _NAMED_KEYS, required=("expression",))
        node = fields["expression"]
        if "from" in fields:
            start = _read(fields["from"], "from", lambda t: number_within("from", t, 0, MAX_CUTOFF))
        if "finite_part" in fields:
            finite_part = _read(fields["finite_part"], "finite_part", partial(truth, "finite_part"))
    with node.blamed():
        text = _text(node, name)
        parsed = read_term(text)
        tree, remarks = parsed.tree, remarks_on(parsed)
        series = PrimeSeries(kind, tree, max(start, 2), None, finite_part, KEYS)
        with explained_by(remarks), suppress(Undecided):  # Mertens constants come later.
            series.check()
    return NamedSeries(name, text, series, remarks)


def _pairs(node: Node, what: str) -> Iterator[tuple[Node, Node]]:
    if not isinstance(node.value, tuple):
        raise LineError(node.line, f"{what} must be written as `key: value` lines")
    seen: dict[str, int] = {}
    for key, value in node.value:
        name = _text(key, "a key").lower()
        if name in seen:
            raise LineError(key.line, f"the key {quoted(name)} repeats line {seen[name]}")
        seen[name] = key.line
        yield key, value


def _fields(node: Node, what: str, keys: Sequence[str], required: Sequence[str]) -> dict[str, Node]:
    """Return a mapping's values by key, whatever the letter case."""
    known, fields = {key.lower(): key for key in keys}, {}
    for key, value in _pairs(node, what):
        name = _text(key, "a key")
        if name.lower() not in known:
            raise LineError(key.line, f"unknown key {quoted(name)} in {what}: {_hint(name, known)}")
        fields[known[name.lower()]] = value
    for name in required:
        if name not in fields:
            raise LineError(node.line, f"{what} needs the key `{name}`")
    return fields


def _hint(name: str, known: Mapping[str, str]) -> str:
    name = _SYNONYMS.get(name.lower(), name.lower())
    if name[:1].isdigit():
        return (
            "inside braces a comma ends a value. Write a number without one, as in 65537 or 0.5, "
            "and a list as [65, 537]"
        )
    if name in _TIER_KEYS and "tiers" in known:
        return f"`{name}` belongs in a tier, under `tiers`"
    if name in SETTINGS and "digits" in known:
        return f"`{name}` belongs at the top level, without indentation"
    if nearest := difflib.get_close_matches(name, known, n=1):
        return f"did you mean `{known[nearest[0]]}`?"
    return "the keys are " + ", ".join(known.values())


def _text(node: Node, name: str) -> str:
    if not node.value:
        raise LineError(node.line, f"{name} has no value")
    if not isinstance(node.value, str):
        raise LineError(node.line, f"{name} must be a single value, not a list or a mapping")
    return node.value


def _read(node: Node, name: str, convert: Callable[[str], Any]) -> Any:
    with node.blamed():
        return convert(_text(node, name))
