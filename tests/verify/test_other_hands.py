"""The same content in another form reads the same. Damaged content is never handed on."""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import mertens
from handling import (
    as_csv,
    command,
    edit,
    edit_values,
    rows_of,
    strip_provenance,
    swap_values,
    with_values,
)
from mertens import RunError
from mertens.plot.quantity import Column
from mertens.store.finding import find_files
from references import gp_file


def commas(rows):
    return with_values(rows, lambda text: text.replace(".", ","))


FORMS = {
    "CRLF": lambda rows: as_csv(rows, lineterminator="\r\n"),
    "CR": lambda rows: as_csv(rows, lineterminator="\r"),
    "no last line end": lambda rows: as_csv(rows).strip(),
    "byte-order mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "UTF-16 and tabs": lambda rows: as_csv(rows, delimiter="\t").encode("utf-16"),
    "UTF-16 unmarked": lambda rows: as_csv(rows).encode("utf-16-be"),
    "UTF-32": lambda rows: as_csv(rows).encode("utf-32"),
    "semicolons and decimal commas": lambda rows: "sep=;\n" + as_csv(commas(rows), delimiter=";"),
    "quoted decimal commas": lambda rows: as_csv(commas(rows), quoting=1),
    "spaces": lambda rows: as_csv(rows).replace(",", "   "),
    "blank rows": lambda rows: as_csv([*rows[:2], [], [""] * 5, *rows[2:], [" "]]),
    "title": lambda rows: ("Größen für q, a\n\n" + as_csv(rows)).encode("cp1252"),
    "letter case": lambda rows: as_csv([[name.swapcase() for name in rows[0]], *rows[1:]]),
    "rows reversed": lambda rows: as_csv(rows[::-1]),
    "columns reversed": lambda rows: as_csv([row[::-1] for row in rows]),
    "index and notes": lambda rows: as_csv([[i or "", *r, "note"] for i, r in enumerate(rows)]),
    "exponents": lambda rows: as_csv(with_values(rows, lambda text: f"{Decimal(text):E}")),
    "kept as text": lambda rows: as_csv(with_values(rows, lambda text: f'="{text}"')),
    "minus sign": lambda rows: as_csv(rows).replace("-", "\N{MINUS SIGN}"),
}


def reform(path, form):
    data = FORMS[form](rows_of(path))
    path.write_bytes(data if isinstance(data, bytes) else data.encode())


def alone(results, q, digits=20):
    """A folder with this one modulus, and its file."""
    Path(f"alone/digits-{digits}/provenance").mkdir(parents=True)
    for name in (f"digits-{digits}/q{q}.csv", f"digits-{digits}/provenance/q{q}.json"):
        shutil.copy(results / name, f"alone/{name}")
    return Path("alone"), Path(f"alone/digits-{digits}/q{q}.csv")


def all_readers(folder, q):
    return (
        command("verify", folder).stdout,
        command("export", folder, "--format", "json").stdout,
        Column.read(find_files(folder)[0], "B", None).values.tolist(),
        mertens.load(folder, q),
        mertens.load_table(folder).to_csv(index=False, lineterminator="\n"),
    )


@pytest.mark.parametrize("state", ["with its checksum", "bare", "loose"])
def test_every_form_gives_what_the_clean_file_gives(results, state):
    folder, path = alone(results, 5)
    if state != "with its checksum":
        strip_provenance(folder)
    if state == "loose":
        path = path.rename(folder / "q5.CSV")
    expected = all_readers(folder, 5)
    assert expected[-1] == gp_file(5, 20)
    for form in FORMS:
        path.write_text(gp_file(5, 20))
        reform(path, form)
        assert all_readers(folder, 5) == expected, form


def test_named_files_in_every_form(named):
    path = named / "digits-20" / "q5.euler.csv"
    clean, expected = path.read_text(), mertens.load_named(named, 5, "euler")
    for form in FORMS:
        path.write_text(clean)
        reform(path, form)
        assert mertens.load_named(named, 5, "euler") == expected, form


def test_a_plot_is_the_same_picture(results):
    command("plot", results, "--q", 23, "--output", "clean.png")
    reform(results / "digits-20" / "q23.csv", "rows reversed")
    command("plot", results, "--q", 23, "--output", "other.png")
    assert Path("other.png").read_bytes() == Path("clean.png").read_bytes()


def test_zeros_that_a_spreadsheet_drops_come_back_under_a_checksum():
    folder = mertens.run(q=23, digits=3, jobs=1)
    path = folder / "digits-3" / "q23.csv"
    edit_values(path, lambda text: f"{float(text) + 0:g}")
    assert ",0," in path.read_text()
    assert mertens.load_table(folder).to_csv(index=False, lineterminator="\n") == gp_file(23, 3)
    with pytest.raises(RunError, match="decimals, not 3"):  # it could as well have lost a digit
        mertens.load(strip_provenance(folder), 23)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: json.dumps(json.loads(text), indent=2).encode(),
    ],
)
def test_a_provenance_in_another_form(results, change):
    folder, path = alone(results, 5)
    provenance = path.parent / "provenance" / "q5.json"
    text = provenance.read_text()
    provenance.write_bytes(change(text))
    assert "1 checksum" in command("verify", folder).stdout
    provenance.write_bytes(change(text.replace('"attempt": ', '"attempt": 1')))
    assert "q5.json is damaged" in command("verify", folder, status=1).stderr
    provenance.write_bytes(change(text.replace('"format": 1', '"format": 2')))
    assert "has format 2" in command("verify", folder, status=1).stderr


def test_a_run_leaves_an_intact_file_as_it_is(results):
    folder, path = alone(results, 5)
    reform(path, "index and notes")
    annotated, request = path.read_bytes(), ("--q", 5, "--digits", 20, "--out", folder)
    assert "done: 1 (q = 5)" in command("status", *request).stdout
    assert "0 files written, 1 already done" in command("run", *request).stderr
    command("run", *request, "--method", "paper")
    strip_provenance(folder)
    command("run", *request)
    assert path.read_bytes() == annotated
    assert "1 checksum" in command("verify", folder).stdout


def test_a_renamed_tier_gains_no_zeros(results):
    folder, path = alone(results, 5)
    path.parent.rename(folder / "digits-25")
    with pytest.raises(RunError, match="provenance is for q = 5 at 20 decimals"):
        mertens.load(folder, 5)


DAMAGE = {
    "only 15 significant digits: was it saved by a spreadsheet": [
        lambda text: f"{Decimal(f'{float(text):.15g}'):.20f}",
        lambda text: f"{float(text):.15g}",
    ],
    "only 9 decimals: was it saved by a spreadsheet": [
        lambda text: f"{float(text):.9f}",
        lambda text: f"{float(text):.9f}" + "0" * 11,
    ],
    "was it read as floating point": [
        lambda text: repr(float(text)),
        lambda text: f"{float(text):.20f}",
    ],
}


@pytest.mark.parametrize("is_bare", [False, True])
@pytest.mark.parametrize("cause", DAMAGE)
def test_no_reader_hands_on_damage(results, cause, is_bare):
    folder, path = alone(results, 7)
    clean = path.read_text()
    if is_bare:
        strip_provenance(folder)
    for change in DAMAGE[cause]:
        path.write_text(clean)
        edit_values(path, change)
        assert cause in command("verify", folder, status=1).stderr
        for reader in (
            lambda: command("export", folder, "--format", "gp", "--output", "out"),
            lambda: command("plot", folder, "--format", "png", "--output", "out"),
            lambda: mertens.load(folder, 7),
            lambda: mertens.load_table(folder),
        ):
            with pytest.raises(RunError, match=cause):
                reader()
    assert not Path("out").exists()


def test_rounding_that_the_identities_let_through(results):
    """A loose file has as many decimals as it shows, so rounding leaves no trace in its form."""
    unnoticed = 0
    for digits in range(5, 15):
        Path("q3.csv").write_text((results / "digits-20" / "q3.csv").read_text())
        cut = as_csv(with_values(rows_of("q3.csv"), lambda text, n=20 - digits: text[:-n]))
        edit_values(Path("q3.csv"), lambda text, n=digits: f"{Decimal(text):.{n}f}")
        if Path("q3.csv").read_text() != cut:
            with pytest.raises(RunError, match="No checksum covers") as refusal:
                mertens.load("q3.csv", 3)
            unnoticed += "is not as computed again (was it rounded" in str(refusal.value)
            command("verify", "q3.csv", status=1)
    assert unnoticed


def test_swapped_rows_of_a_bare_prime_modulus(bare):
    edit(bare / "digits-20" / "q23.csv", swap_values)
    with pytest.raises(RunError, match=r"M\(23,2\) is not as computed again"):
        mertens.load(bare, 23)


def test_a_large_bare_table_has_its_identities_relations_and_tiers(caplog):
    mertens.run(q=211, digits=12, jobs=1)
    folder = strip_provenance(mertens.run(q=[211, 422], digits=9, jobs=1))
    assert len(mertens.load(folder, 422)) == 210
    assert "can miss a few units in the last decimal" in caplog.text
    Path("loose").mkdir()
    rows = rows_of(folder / "digits-12" / "q211.csv")
    Path("loose/q211.csv").write_text(as_csv(with_values(rows, lambda x: f"{Decimal(x):.9f}")))
    with pytest.raises(RunError, match="M = B - log C fails"):
        mertens.load("loose", 211)
    edit(folder / "digits-9" / "q422.csv", swap_values)
    with pytest.raises(RunError, match=r"the relation 211 \| 422"):
        mertens.load(folder, 422)
    (folder / "digits-9" / "q422.csv").unlink()
    edit(folder / "digits-9" / "q211.csv", swap_values)
    with pytest.raises(RunError, match="agreement between tiers"):
        mertens.load(folder, 211, 9)


def test_a_file_without_a_checksum_is_announced(results, caplog):
    folder, _ = alone(results, 5)
    assert command("export", folder, "--format", "json").stderr == ""
    mertens.load(folder, 5)
    assert not caplog.records
    strip_provenance(folder)
    assert "no checksum covers the digits" in command("export", folder, "--format", "json").stderr
    for words in (("verify", folder), ("plot", folder, "--output", "a.svg")):
        assert "no checksum covers the digits" in command(*words).stderr
    mertens.load(folder, 5)
    [record] = caplog.records
    assert (record.name, record.levelname) == ("mertens", "WARNING")
    assert "no checksum covers the digits of alone" in record.message


def test_a_bare_named_file_opens_with_a_warning(named, caplog):
    tables = [table for table in find_files(named) if table.name]
    expected = [mertens.load_named(t.path, t.q, t.name) for t in tables]
    strip_provenance(named)
    for table, values in zip(tables, expected, strict=True):
        found = mertens.load_named(table.path, table.q, table.name)
        assert list(map(str, found.values())) == list(map(str, values.values()))
    assert caplog.text.count("Nothing checks them") == len(tables)
    # OEIS A340004.
    assert str(mertens.load_table(named, 5, name="euler").value[0]) == "1.01091516060101952260"
    for words in (("export", "--format", "json"), ("plot", "-o", "a.svg")):
        assert "Nothing checks them" in command(*words, named, "--constant", "euler").stderr
    with pytest.raises(mertens.InputError, match="has no provenance"):
        command("plot", named / "digits-20" / "q5.euler.csv", "--kind=convergence", "-o", "a.svg")
    shown = command("verify", named / "digits-20" / "q5.euler.csv").stdout
    assert "not checked beyond the rows" in shown


def test_a_series_may_have_lost_only_some_provenances(named):
    (named / "digits-20" / "provenance" / "q3.euler.json").unlink()
    found = json.loads(command("export", named, "--format", "json", "--constant", "euler").stdout)
    assert (len(found["values"]), "definition" in found) == (13, False)


@pytest.mark.parametrize("file", ["q5.zeta_2.csv", "q12.euler.csv", "q1.zeta_2.csv"])
def test_a_bare_named_file_is_refused_if_it_was_rounded(named, file):
    path = strip_provenance(named) / "digits-20" / file
    clean = path.read_text()
    changes = [change for cause in DAMAGE.values() for change in cause]
    # One float among 20 decimals is too likely by chance to refuse a file for it.
    for change in changes[:-1] if file.startswith("q1.") else changes:
        path.write_text(clean)
        edit_values(path, change)
        with pytest.raises(RunError, match="No checksum covers"):
            command("export", path, "--format", "csv")


@pytest.mark.parametrize(
    "values",
    [
        ["1.00000000000000000000", "1.00000000000000000000"],  # 1 + 1/p^100
        ["1.00000000000000001253", "1.00000095367432689201"],  # 1 + 1/p^20
        ["0.00000000000000000000", "0.00000000093132257461"],  # 1/p^30
        ["0.03321555032221795050", "0.30792075860773643680"],
    ],
)
def test_zeros_of_true_values_are_no_sign_of_rounding(values):
    Path("q3.s.csv").write_text(f"q,a,value\n3,1,{values[0]}\n3,2,{values[1]}\n")
    assert list(map(str, mertens.load_named(".", 3, "s").values())) == values


@pytest.mark.parametrize(
    "cell", ["1" * 10**6 + "x", "0." + "1" * 10**6 + "x", "1e99999", " " * 10**6 + "x"], ids=len
)
def test_a_very_long_cell_is_refused(cell):
    """A pattern that backtracks would take hours for these."""
    Path("q3.csv").write_text(f"q,a,M,B,C\n3,1,{cell},-0.01,1.40\n")
    with pytest.raises(RunError, match=r"line 2: M is .*, not a decimal number"):
        mertens.load(".", 3)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the file is empty"),
        (b"PK\3\4\0\xff", "a workbook"),
        (b"q,a,M,M,B,C\n", "no header has the columns q,a,M,B,C, each once"),
        (b"q,a,M,B,C\n3,1,-0,35,-0,01,1,40\n", "decimal commas without quotes"),
        (b"q,a,M,B,C\n3,1,-0.35,-0.01,1.40\n3,1,-0.35,-0.01,1.40\n", "line 3: the class a = 1 is"),
        (b"q,a,M,B,C\n3,3,-0.35,-0.01,1.40\n", "the class a = 1 is missing"),
        (b"q,a,M,B,C\n3,0,-0.35,-0.01,1.40\n", "line 2: a = 0 is not a coprime class"),
        (b"q,a,M,B,C\n3,1,#DIV/0!,-0.01,1.40\n", "line 2: M is '#DIV/0!', not a decimal"),
        (b"q,a,M,B,C\n3,1,-0.35,-0.01\n", "line 2: C is missing"),
        (b"q,a,M,B,C\n3,1,-0.35,-0.01," + b"1" * 21 + b".40\n", "line 2: C is .* far too large"),
        (b"q,a,M,B,C\nsum,,1,2,3\n", "line 2: not a row q,a,M,B,C"),
    ],
)
def test_a_refusal_names_the_cause(data, cause):
    Path("q3.csv").write_bytes(data)
    with pytest.raises(RunError, match=cause):
        mertens.load(".", 3)
