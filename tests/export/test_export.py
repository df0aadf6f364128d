"""Each export in its real reader."""

import json
import re
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest

import mertens
from handling import command
from mertens import InputError
from mertens.export import latex
from mertens.export.selection import Entry
from mertens.store.reading import StoredFile
from processes import cli, flip_bit
from references import gp_file, published, table

A340004 = "1.01091516060101952260"  # the product of p^2/(p^2-1) over p = 1 mod 5, from the OEIS


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def export(results, style, *more):
    return command("export", results, "--format", style, *more)


@pytest.mark.parametrize("digits", [20, 35, 50])
def test_json(results, digits):
    found = json.loads(export(results, "json", "--digits", digits, "--q", 5).stdout)
    rows = [",".join(map(str, row.values())) for row in found["values"]]
    assert (found["digits"], rows) == (digits, gp_file(5, digits).splitlines()[1:])


def test_classes(results):
    found = json.loads(export(results, "json", "--q", "2-6", "--class", "±1", "--class", 2).stdout)
    pairs = [(row["q"], row["a"]) for row in found["values"]]
    assert pairs == [(3, 1), (3, 2), (4, 1), (4, 3), (5, 1), (5, 2), (5, 4), (6, 1), (6, 5)]


def test_a_named_series_in_json_and_as_a_b_file(named):
    found = json.loads(export(named, "json", "--constant", "EULER", "--q", 5).stdout)
    assert found["values"][0] == {"q": 5, "a": 1, "euler": A340004}
    assert found["definition"].startswith("the product of p^2/(p^2-1) over the primes p >= 2")
    b_file = export(named / "digits-20" / "q5.euler.csv", "oeis", "--class", 1).stdout
    assert b_file.splitlines()[2:] == [
        f"{n} {d}" for n, d in enumerate(A340004.replace(".", ""), 1)
    ]
    row = json.loads(export(named, "json", "--constant", "a", "--q", 3).stdout)["values"][1]
    assert (row["a"], row["value"][:9]) == (2, "-0.010485")  # 10^12 / 5^20


def test_a_short_decimal_is_marked_in_every_format(named):
    options = ("--constant", "ratio", "--q", 1)
    [row] = json.loads(export(named, "json", *options).stdout)["values"]
    assert 0 < Decimal(row["within"]) < 1e-20
    assert "on either side" in export(named, "gp", *options).stdout
    assert "\\approx" in export(named, "latex", *options).stdout
    with pytest.raises(InputError, match=r"of 2\.5, but may lie on either side"):
        export(named, "oeis", *options)


def gp(*lines):
    """Each line is a command of its own, and errors are part of the output."""
    program = "\n".join(lines) + "\n"
    printed = subprocess.check_output(
        ["gp", "-q", "-f"], input=program, text=True, stderr=subprocess.STDOUT
    )
    return printed.splitlines()


@needs("gp")
def test_pari_reads_every_digit_and_keeps_no_word_more(results):
    rows = table("gp/q12-100.csv")
    for digits in (1, 18, 19, 20, 38, 50):
        export(results, "gp", "--q", 12, "--digits", digits, "--output", "values.gp")
        wanted = [(name, row["a"], row[name][: digits - 100]) for row in rows for name in "MBC"]
        printed = gp(
            'default(realprecision, 200); read("values.gp");',
            *(
                f'x = mertens{name}(12, {a} - 24); print(round(x * 10^{digits}), " ", '
                f'if(x, bitprecision(x), 0), " ", mertens{name}(12, {a}, 1))'
                for name, a, _ in wanted
            ),
        )
        for (_, _, text), line in zip(wanted, printed, strict=True):
            units, bits, shown = line.split()
            assert (int(units), shown) == (int(text.replace(".", "")), text)
            assert int(bits) < int(units).bit_length() + 4 + 64
        assert f"{digits} decimals are proven" in Path("values.gp").read_text()


@needs("gp")
def test_exports_live_together_in_any_order(results, named):
    exports = {
        "m": (results, "--constant", "M", "--q", "3-5", "--digits", 50),
        "c": (results, "--constant", "C", "--q", "3-5", "--digits", 30),
        "all": (results, "--q", "5-23", "--digits", 20),
        "series": (named, "--constant", "euler", "--constant", "sign-s"),
    }
    for name, (folder, *options) in exports.items():
        export(folder, "gp", *options, "--output", name)
    [_, five, *_], [first, *_] = table("gp/q5-100.csv"), table("gp/q23-100.csv")
    expected = [five["M"][:-50], five["C"][:-70], five["B"][:-80], first["M"][:-80], A340004]
    calls = ["M(5, 2", "C(5, 2", "B(5, 2", "M(23, 1", "_euler(5, 1"]
    for order in (list(exports), list(exports)[::-1]):
        assert gp(
            "q = 7; a = 8; x = 9; text = 10;",
            *(f'read("{name}");' for name in order),
            *(f"print(mertens{call}, 1))" for call in calls),
            "print([q, a, x, text, sign(mertens_sign__s(1, 1))])",
        ) == [*expected, "[7, 8, 9, 10, -1]"]


@needs("gp")
def test_pari_errors_are_in_our_words(results, named):
    export(results, "gp", "--q", 6, "--output", "six")
    for digits in (5, 20):  # two products of one name
        export(named, "gp", "--constant", "zero", "--q", 4, "--digits", digits, "--output", digits)
    lines = ('read("six"); read("5");', "mertensM(7, 2)", "mertensB(6, 3)", 'read("20");')
    printed = gp(*lines, "print(mertens_zero(4, 1, 1))")
    missing, shared, clash = (line for line in printed if "user error" in line)
    assert "mertensM(7, 2) is in no export that has been read" in missing
    assert "a is not coprime to q" in shared
    assert "mertens_zero is another sum or product" in clash
    assert printed[-1] == mertens.load_named(named, 4, "zero", 5)[1].digits


def compiled(name):
    log = subprocess.check_output(["pdflatex", "-halt-on-error", name], stdin=subprocess.DEVNULL)
    assert b"Overfull" not in log
    return log.decode()


@needs("pdflatex")
def test_latex_compiles_within_the_margins(results, named):
    mertens.run(q="5,23", digits=120, jobs=1)
    export(results, "latex", "--digits", 120, "--decimals", 120, "--output", "long.tex")
    export(results, "latex", "--digits", 20, "--output", "many.tex")
    for name in ("zeta_2", "sign-s", "ratio"):
        export(named, "latex", "--constant", name, "--digits", 20, "--output", f"{name}.tex")
    term = "+".join(f"1/(p+{n})²" for n in range(40))
    Path("my.yaml").write_text(f"tiers: {{digits: 5, q: 1, sums: {{wide: {term}}}}}", "utf-8")
    folder = mertens.run("my.yaml", output="wide", jobs=1)
    export(folder, "latex", "--constant", "wide,M", "--output", "wide.tex")
    for name in ("long", "many", "wide", "zeta_2", "sign-s", "ratio"):
        compiled(name)
        assert Path(f"{name}.pdf").read_bytes().startswith(b"%PDF")


@needs("pdflatex")
def test_latex_decimals_stand_under_one_another():
    """The column is flush right, so TeX must find all cells equally wide from the point on."""
    folder = mertens.run(q=3, digits=100, jobs=1)
    text = export(folder, "latex", "--decimals", 100, "--constant", "M").stdout
    cells = [re.sub(r"-?0\.", "", cell) for cell in re.findall(r"& (\$-?[0-9].*) & ", text)]
    boxes = "".join(f"\\sbox0{{{cell}}}\\typeout{{width \\the\\wd0}}" for cell in cells)
    Path("w.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}{boxes}\\end{{document}}"
    )
    widths = re.findall(r"width (\S+)pt", compiled("w"))
    assert (len(widths), len(set(widths))) == (6, 1)


def test_latex_wraps_a_long_whole_part():
    whole, stored = "1234567890" * 5, StoredFile(Path(), 3, 2, "vast")
    lines = latex._lines(Entry(stored, 1, [f"{whole}.25"], None))
    assert [re.search(r"\$([.0-9]+)", line)[1] for line in lines] == [whole[:10], whole[10:], ".25"]


def test_latex_rows_are_the_papers(results):
    text = export(results, "latex", "--digits", 50, "--constant", "m", "--fragment").stdout
    assert r"3 & 1 & $-0.3568904795094431291196495672231858954785\ldots$ & 50 \\" in text
    assert "documentclass" not in text


@pytest.mark.parametrize(
    ("constant", "q", "a", "offset"), [("M", 3, 1, 0), ("M", 4, 3, -1), ("C", 5, 1, 1)]
)
def test_oeis_offsets(results, constant, q, a, offset):
    options = ("--digits", 50, "--constant", constant, "--q", q, "--class", a)
    comment, *lines = export(results, "oeis", *options).stdout.splitlines()
    [row] = [r for r in published(constant) if (r["q"], r["classes"]) == (str(q), str(a))]
    digits = row["value"].replace(".", "").lstrip("-0")[: 50 + offset]
    assert lines == [f"{n} {digit}" for n, digit in enumerate(digits, offset)]
    assert ("negated" in comment) == row["value"].startswith("-")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("oeis", "--q", 5), "one number"),
        (("oeis", "--q", 5, "--constant", "M", "--class", "±1"), "one number"),
        (("json", "--digits", 60), "with 60 decimals"),
        (("gp", "--q", 6, "--class", "1,3"), "the class 3 is coprime to none"),
        (("gp", "--constant", "artin"), "no constant 'artin', only M, B, C"),
    ],
)
def test_refusals(results, options, cause):
    with pytest.raises(InputError, match=cause):
        export(results, *options)


def test_two_definitions_are_not_mixed(named):
    with pytest.raises(InputError, match=r"zero has one definition in .* and another in"):
        export(named, "json", "--constant", "zero", "--digits", 5)


def test_nothing_is_printed_before_a_damaged_file(results):
    flip_bit(results / "digits-20" / "q24.csv")
    damaged = cli("export", results, "--format", "json", "--digits", 20, status=1)
    assert ("checksum" in damaged.stderr, damaged.stdout) == (True, "")
