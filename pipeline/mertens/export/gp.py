"""A file for PARI/GP's read(), which can share a process with any other such file.

All exports put their values, as text, into the one map mertensValues, under [constant, q, a].
Where two hold the same value, the one with more decimals stays. Every later release must keep to
this, or else take other names.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence

from mertens.export.meaning import meaning_of
from mertens.export.selection import Selection

# A literal would be padded with zeros up to realprecision. So the real is made on demand, in the
# fewest words from which every decimal comes back: 3.3220 is just over log2(10).
# The functions are defined once: after an error GP drops all that the failed command has defined.
_FUNCTIONS = r"""{
if(type(mertensValues) != "t_LIST" || type(mertensLookUp) != "t_CLOSURE",
  if(type(mertensValues) != "t_LIST", mertensValues = Map());
  mertensKeep = ((constant, q, a, text) ->
    my(old);
    if(!mapisdefined(mertensValues, [constant, q, a], &old) || #old < #text,
      mapput(mertensValues, [constant, q, a], text)));
  mertensClaim = ((name, constant) ->
    my(old);
    if(mapisdefined(mertensValues, name, &old) && old != constant,
      error(name, " is another sum or product in an export that has been read: rename one"));
    mapput(mertensValues, name, constant));
  mertensLookUp = ((name, constant, q, a, flag) ->
    my(asked = Str(name, "(", q, ", ", a, ")"), text, decimals, x);
    if(type(q) != "t_INT" || type(a) != "t_INT" || q < 1,
      error(asked, ": q must be a positive integer, and a an integer"));
    if(gcd(q, a) > 1, error(asked, ": there is no such constant, since a is not coprime to q"));
    if(!mapisdefined(mertensValues, [constant, q, (a - 1) % q + 1], &text),
      error(asked, " is in no export that has been read: see mertens export --help"));
    if(flag, return(text));
    decimals = #text - select(c -> c == ".", Vec(text), 1)[1];
    localbitprec(4 * #text + 128);
    x = eval(text);
    if(!x, return(eval(Str("0E-", decimals))));
    bitprecision(x, max(1, exponent(x) + 3 + ceil(decimals * 33220 / 10000)))));
}
"""


def as_gp(selections: Sequence[Selection]) -> Iterator[str]:
    """Yield one export for each selection. Since exports add up, they can share a file."""
    for selection in selections:
        yield from _export(selection)


def _export(selection: Selection) -> Iterator[str]:
    functions, constants = _names(selection)
    calls = ", ".join(f"{function}(q, a)" for function in functions)
    lengths = [min(table.digits, selection.decimals) for table in selection.tables]
    fewest, decimals = min(lengths), max(lengths)
    count = decimals if fewest == decimals else f"depending on q, {fewest} to {decimals}"
    yield f"\\\\ {calls}: {count} decimals are proven, cut toward zero.\n"
    if meaning := meaning_of(selection.tables):
        yield f"\\\\ It is {meaning}.\n"
    yield "\\\\ GP keeps whole 64-bit words, so it may show more digits. Those mean nothing.\n"
    yield f"\\\\ {functions[0]}(q, a, 1) is a string with the proven decimals alone.\n"
    yield f"default(realprecision, max(default(realprecision), {decimals}));\n"
    yield _FUNCTIONS
    for function, constant in zip(functions, constants, strict=True):
        # On one line, so that a refused name is not defined, even where GP goes on after an error.
        yield (
            f'mertensClaim("{function}", "{constant}"); '
            f'{function}(q, a, flag = 0) = mertensLookUp("{function}", "{constant}", q, a, flag);\n'
            f'addhelp({function}, "{function}(q, a, {{flag = 0}}): a real, of which GP may show '
            'more digits than are proven. With flag = 1, a string with the proven decimals.");\n'
        )
    for table, a, texts, within in selection.entries():
        note = f" \\\\ within 10^-{within} of this, on either side" if within else ""
        for constant, text in zip(constants, texts, strict=True):
            yield f'mertensKeep("{constant}", {table.q}, {a}, "{text}");{note}\n'


def _names(selection: Selection) -> tuple[list[str], list[str]]:
    """Return the names of the functions, and the keys of their values.

    The key of a series comes from its definition, or from its name if no file has a provenance.
    """
    if not selection.is_named:
        return [f"mertens{name}" for name in selection.constants], list(selection.constants)
    definitions = filter(None, (table.definition() for table in selection.tables))
    definition = json.dumps(next(definitions, selection.constants[0]), sort_keys=True)
    key = hashlib.sha256(definition.encode()).hexdigest()[:16]
    return [f"mertens_{selection.constants[0].replace('-', '__')}"], [key]
