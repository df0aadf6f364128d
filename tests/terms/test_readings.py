"""A text with two fair readings keeps its meaning, and a note shows how to write the other."""

import logging
import re
from pathlib import Path

import mpmath
import pytest
from hypothesis import assume, given, settings

import mertens
from handling import command
from mertens import InputError, evaluate, prime_product, prime_sum
from mertens.config.reader import read_config
from mertens.terms.parser import parse_formula, parse_term
from mertens.terms.readings import remarks_on
from references import table
from texts import DOUBTFUL_TERMS

LAL = "pi^4/(2^7 log(1+sqrt(2))^2) product(((p+1)/(p-1))^4 (1-8/p), mod=8, class=1)"
NEEDS_A_STAR = "1/(1-1/p)^6 (1-6/p)"


def offered(remark):
    """Return the text as it is read and, if the remark has it, the text of the other reading."""
    return re.findall("(?:read as|, write) '(.*?)'", remark)


def at_eleven(text):
    return float(prime_sum(text, start=11, stop=11, digits=30))


@pytest.mark.parametrize(
    ("text", "as_read", "other"),
    [
        ("1-(-163/p)/(p-1)", 1 + 163 / 110, 1.1),
        ("(p/7)", 11 / 7, 1),
        ("p(5/p) + (-1/p)", 5 - 1 / 11, 10),
        ("((-3)/p)", -3 / 11, -1),
        ("((2/p))", 2 / 11, -1),
        ("1/2p", 1 / 22, 5.5),
        ("1/-2p", -1 / 22, -5.5),
        ("1/p²(p-1)", 1 / 1210, 10 / 121),
        ("1/2p (p-1)", 1 / 220, 10 / 22),
        ("1/2p + 1/3p", 5 / 66, 55 / 6),
        ("p^2p", 11**3, 11**22),
        ("e^-2pi", mpmath.pi / mpmath.e**2, mpmath.exp(-2 * mpmath.pi)),
        ("p^-1/2", 1 / 22, 11**-0.5),
        ("1/p**3/2", 1 / 2662, 11**-1.5),
        ("2^1/p", 2 / 11, 2 ** (1 / 11)),
        ("cos pi/p", -1 / 11, mpmath.cos(mpmath.pi / 11)),
        ("log^2 p/2", mpmath.log(11) ** 2 / 2, mpmath.log(5.5) ** 2),
        ("2e-1", 0.2, 2 * mpmath.e - 1),
        ("p*2e+1", 220, 22 * mpmath.e + 1),
        ("√2e-1", 0.2**0.5, 2**0.5 * mpmath.e - 1),
        ("(p/3)", 11 / 3, -1),
        ("2^p(p/3)", 2**11 * 11 / 3, -(2**11)),
        ("1-(2/p)", 9 / 11, 2),
        ("p^2/3", 121 / 3, 11 ** (2 / 3)),
        ("p^1/p", 1, 11 ** (1 / 11)),
        ("2^-1/p", 1 / 22, 2 ** (-1 / 11)),
        ("p^-+2e", mpmath.e / 121, 11 ** (-2 * mpmath.e)),
        ("2^2p^2", 484, 2**242),
        ("sum(p^k/2, k=2..2)", 121 / 2, 11),
        ("sum(p^2k, k=2..2)", 242, 11**4),
        ("sin 1/p", mpmath.sin(1) / 11, mpmath.sin(1 / 11)),
        ("1/2p(p-1)", 1 / 220, 55),
        ("1/2e-1", 5, 1 / (2 * mpmath.e) - 1),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_both_readings_are_written_out(text, as_read, other):
    [remark] = remarks_on(parse_term(text))
    values = [at_eleven(each) for each in (text, *offered(remark))]
    assert values == pytest.approx([float(as_read), float(as_read), float(other)], rel=1e-12)
    assert not any(remarks_on(parse_term(each)) for each in offered(remark))


@pytest.mark.parametrize(
    ("text", "as_read", "other"),
    [
        (LAL, "1.2114", "0.7922"),
        ("sum(1/n^2)", "0.4522", "1.6449"),
        ("2 sum(k^-3)", "0.3495", "2.4041"),
        ("1/2pi sum(1/p^2)", "0.3519", "0.0719"),
        ("sum(1, to=1.000)", "0.0000", "168.0000"),
        ("sum(1, mod=2000, class=[1,009], to=1500)", "0.0000", "1.0000"),
    ],
)
def test_both_readings_of_a_formula(text, as_read, other):
    [remark] = remarks_on(parse_formula(text))
    values = [evaluate(each, 4).digits for each in (text, *offered(remark))]
    assert values == [as_read, as_read, other]
    assert not any(remarks_on(parse_formula(each)) for each in offered(remark))


@pytest.mark.parametrize(
    ("text", "as_read", "rest"),
    [
        *((f"1/{x}^2", "1/p^2", f"{x} runs over the primes only") for x in "ijkmn"),
        ("1/n!", "1/p!", "over the integers has a range"),
        ("pi(p)/p^3", "pi*(p)/p^3", "prime-counting function is not supported"),
        ("euler(p)", "euler*(p)", "totient function is eulerphi"),
    ],
)
def test_a_reading_that_cannot_be_written_is_named(text, as_read, rest):
    [remark] = remarks_on(parse_term(text))
    assert offered(remark) == [as_read]
    assert rest in remark


@pytest.mark.parametrize(
    "text",
    [
        *("(1/p)", "1/p^2", "(p/2)", "(2/p)^2", "e^(2/p)", "p^-(3/p)", "sin(2/p)", "1/(p/3)"),
        *("1e-3", "1e3", "2e3", "2.5e-3", "2e-10", "2e - 1", "2^3^2", "-p^2", "1/2*p", "1/p/p"),
        *("log p/p", "log p/(p-1)", "sin^2 p", "√2/2", "p^2(p-1)", "p^2 log p", "p^2log(p)"),
        *("p^2/2", "pi^3/32", "p^3 / 2", "p^-1/(p-1)", "p²p", "1/q^2", "1/x^2", "pi(p-1)"),
        *("(p/1)", "(p/-3)", "(0/p)", "(2.5/p)", "(2/3)", "(2*p)", "(2/p/p)", "[2/p]", "(p/2.5)"),
        *("p^3/1", "p^3/p", "p^3.5/2", "p^(3)/2", "p^3*2", "p^3 /2", "p^2 p", "p^(2)p", "p^2(p)"),
        *(
            "p^2^2 p",
            "p^pi p",
            "2^pp",
            "p^πp",
            "p^2sqrt(2)",
            "log(p)/2",
            "log p /2",
            "log p*2",
            "pi (p)",
            "pi*p",
        ),
        *("sum(p^k/1, k=1..2)", "sum(p^k/p, k=1..2)", "sum(2^k/3, k=1..2)", "sum(p^(k)/2, k=1..2)"),
        *("1.000/p", "kronecker(5,1009)"),
    ],
)
def test_a_plain_term_gets_no_note(text):
    assert not remarks_on(parse_term(text))


@pytest.mark.parametrize(
    "text", ["sum(2/n^2)", "sum(1/n^n)", "sum(1/n^2, from=3)", "product(1/n^2)", "sum(1/2^n)"]
)
def test_zeta_is_offered_only_for_its_own_series(text):
    [remark] = remarks_on(parse_formula(text))
    assert len(offered(remark)) == 1


def test_published_formulas_get_no_note():
    formulas = [row["formula"] for row in table("formulas.tsv", "\t")]
    assert not [text for text in formulas if remarks_on(parse_formula(text))]


@pytest.mark.long
@settings(max_examples=100)
@given(DOUBTFUL_TERMS)
def test_whatever_is_offered_is_plain_and_the_first_keeps_the_value(text):
    try:
        remarks, value = remarks_on(parse_term(text)), at_eleven(text)
    except InputError:
        remarks, value = (), 0
    assume(remarks)
    for remark in remarks:
        as_read, *other = offered(remark)
        assert at_eleven(as_read) == pytest.approx(value, rel=1e-12)
        assert other or "not supported" in remark
        assert not any(remarks_on(parse_term(each)) for each in (as_read, *other))


def test_a_text_with_no_room_for_brackets_still_gets_its_note():
    [remark] = remarks_on(parse_term("+".join(["1/2p"] * 200)))
    assert "1/(2*p)" in remark


def test_a_command_notes_on_standard_error():
    done = command("product", "1-(-163/p)/(p-1)", "--from", 3)
    [note] = done.stderr.splitlines()
    assert done.stdout.startswith("76516.79")
    again = command("product", offered(note)[1], "--from", 3)
    assert (again.stdout[:6], again.stderr) == ("3.3197", "")
    assert "write '2e - 1'" in command("eval", "2e-1").stderr
    assert "write '1000'" in command("sum", "1/p^2", "--mod", 7, "--class", "1,000").stderr


def test_python_notes_to_the_logger(caplog):
    prime_sum("1/p(p-1)")
    evaluate("2e-1")
    assert [record[:2] for record in caplog.record_tuples] == [("mertens", logging.WARNING)] * 2
    assert offered(caplog.messages[0]) == ["1/(p(p-1))", "1/p*(p-1)"]


def config_with(q, rest=""):
    path = Path("my.yaml")
    path.write_text(f"tiers:\n  - digits: 5\n    q: {q}\n    {rest}\n")
    return path


@pytest.mark.parametrize(
    "ask",
    [
        lambda: command("product", NEEDS_A_STAR, "--from", 7),
        lambda: command("eval", f"product({NEEDS_A_STAR}, from=7)"),
        lambda: prime_product(NEEDS_A_STAR, start=7),
        lambda: mertens.prime_product_by_class(NEEDS_A_STAR, mod=3, start=7),
        lambda: evaluate(f"product({NEEDS_A_STAR}, from=7)"),
        lambda: read_config(
            config_with(3, f"products: {{six: {{expression: {NEEDS_A_STAR}, from: 7}}}}"), {}
        ),
    ],
)
def test_a_refusal_names_the_reading_and_offers_no_finite_part(ask):
    with pytest.raises(InputError, match=r"diverges.*write '.*\^6 \* \(1-6/p\)") as refusal:
        ask()
    assert "finite" not in str(refusal.value)


@pytest.mark.parametrize("q", ["65,537", "[65,537]", "'65,537'", "\n      - 65,537"])
def test_a_config_notes_its_moduli_unless_a_flag_replaces_them(q):
    config = read_config(config_with(q), {})
    [remark] = config.remarks
    assert list(config.tiers[0].moduli()) == [537, 65]
    assert re.fullmatch(r"note: my.yaml, line [34]: .* write '\[?65537]?'", remark)
    assert not read_config(config_with(q), {"q": "3,5,7"}).remarks


def test_a_config_notes_a_term_with_its_line_and_name():
    [remark] = read_config(config_with("[65, 537]", "sums: {mine: 1/p(p-1)}"), {}).remarks
    assert remark.startswith("note: my.yaml, line 4: mine: the term is read as '1/(p(p-1))'")


@pytest.mark.parametrize(
    ("q", "rest", "cause"),
    [
        ("1,234-1,240", "", "write '1234-1240'"),
        ("[1,234-1,240]", "", r"write '\[1234-1240]'"),
        ("[65,000]", "", r"write '\[65000]'"),
        ("3", "sums: {mine: {expression: 0,5/p^2}}", "inside braces a comma ends a value"),
    ],
)
def test_a_config_that_a_comma_spoils_says_so(q, rest, cause):
    with pytest.raises(InputError, match=cause):
        read_config(config_with(q, rest), {})


def test_moduli_in_a_flag_or_an_argument_are_noted(caplog):
    mertens.run(q="1,101", digits=5, jobs=1)
    assert "write '1101'" in caplog.text
    for words in (["run", "--dry-run"], ["status"], ["status", "results"]):
        assert command(*words, "--q", "1,101", "--digits", 5).stderr.count("write '1101'") == 1
