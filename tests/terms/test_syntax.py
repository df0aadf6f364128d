from mertens.terms.parser import parse_formula
from mertens.terms.syntax import number


def test_an_integer_prints_as_itself():
    assert [str(number(n)) for n in range(-2, 3)] == ["-2", "-1", "0", "1", "2"]


def test_a_power_keeps_its_brackets_inside_another():
    for text in ("(2^3)^4", "2^(3^4)"):
        assert str(parse_formula(text).tree) == text


def test_each_mertens_constant_takes_a_modulus_and_a_class():
    assert str(parse_formula("M(3,1) B(4,3) C(5,2)").tree) == "M(3, 1)*B(4, 3)*C(5, 2)"
