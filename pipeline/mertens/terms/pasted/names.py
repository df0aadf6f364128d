"""Lists the names and signs of other notations, with ours, and advice on those that we lack."""

import re
from difflib import get_close_matches

from mertens.terms.syntax import FUNCTIONS, OF_INTEGERS

_FUNCTIONS = {
    name: name for name in (*FUNCTIONS, *OF_INTEGERS, "gamma", "zeta", "kronecker", "order")
} | {
    "ln": "log",
    "arcsin": "asin",
    "arctan": "atan",
    **dict.fromkeys(("arctanh", "artanh"), "atanh"),
    **dict.fromkeys(("legendre", "jacobi", "kroneckersymbol", "jacobisymbol"), "kronecker"),
    **dict.fromkeys(("mu", "mobius", "moebiusmu"), "moebius"),
    **dict.fromkeys(("phi", "totient"), "eulerphi"),
    **dict.fromkeys(("primezeta", "primezetap"), "primezeta"),
    **dict.fromkeys(("prime", "ithprime"), "prime"),
    "tau": "numdiv",
    "partitionsp": "numbpart",
    "primenu": "omega",
    "primeomega": "bigomega",
    "multiplicativeorder": "order",
    "divisorsigma": "divisorsigma",
    "znorder": "znorder",
    "ord": "ord",
}
LETTERS_OF_FUNCTIONS = {"d": "numdiv", "P": "primezeta", "M": "M", "B": "B", "C": "C", "N": "N"}
"""These letters are functions where a bracket follows and no series runs over them."""

CONSTANTS = {"pi": "pi", "euler": "euler", "eulergamma": "euler", "catalan": "catalan"}
KINDS = dict.fromkeys(("sum", "nsum", "sumeulerrat", "suminf", "sumpos"), "sum") | dict.fromkeys(
    ("product", "prod", "nproduct", "prodeulerrat", "prodinf", "prodeuler"), "product"
)

SIGNS = {
    "**": "^",
    "...": "..",
    **dict.fromkeys((r"\cdot", r"\times", r"\ast", "\N{DOT OPERATOR}"), "*"),
    "\N{ASTERISK OPERATOR}": "*",
    **dict.fromkeys((r"\div", "\N{DIVISION SIGN}", "\N{FRACTION SLASH}"), "/"),
    **dict.fromkeys((r"\ge", r"\geq", r"\geqslant", "≥", "⩾"), ">="),
    **dict.fromkeys((r"\le", r"\leq", r"\leqslant", "≤", "⩽"), "<="),
    **dict.fromkeys((r"\ne", r"\neq", "≠", "≢", "<>", "!==", "=/="), "!="),
    **dict.fromkeys((r"\equiv", "≡", "=="), "="),
    **dict.fromkeys((r"\pmod", r"\bmod", r"\mod", "modulo"), "mod"),
    **dict.fromkeys((r"\infty", "∞", "oo", "inf", "infinity", "Infinity"), "oo"),
    **dict.fromkeys((r"\sum", r"\Sigma", "Σ", "∑"), "sum"),
    **dict.fromkeys((r"\prod", r"\Pi", "Π", "∏"), "product"),
    **dict.fromkeys((r"\dfrac", r"\tfrac", r"\cfrac"), r"\frac"),
    **dict.fromkeys((r"\dbinom", r"\tbinom"), r"\binom"),
    **dict.fromkeys((r"\mid", r"\vert", "\N{DIVIDES}"), "|"),
    **dict.fromkeys((r"\varphi", "φ", "ϕ"), "phi"),
    **dict.fromkeys((r"\gamma", "\N{GREEK SMALL LETTER GAMMA}"), "euler"),
    **dict.fromkeys((r"\in", "∈"), "in"),
    **dict.fromkeys((r"\ell", "\N{SCRIPT SMALL L}"), "l"),
    **dict.fromkeys((r"\atop", "\\\\"), ";"),
    **{r"\gt": ">", r"\lt": "<", r"\pm": "±", "∤": r"\nmid"},
    **{r"\{": "(", r"\}": ")", r"\lbrace": "(", r"\rbrace": ")"},
    **{"π": "pi", "ζ": "zeta", "Γ": "Gamma", "√": "sqrt", "τ": "tau", "ω": "omega", "Ω": "Omega"},
    **{"μ": "mu", "\N{MICRO SIGN}": "mu", "\N{GREEK SMALL LETTER SIGMA}": "sigma"},
    "\N{DOUBLE-STRUCK CAPITAL P}": "primes",
}

ALMOST_PRIMES = "sums over almost-primes are not supported, only sums over primes"
TWIN_PRIMES = "sums over twin primes are not supported, only sums over the primes of a class"
_CHARACTER = "write a character as kronecker(D, p), or take each class by itself"
_ADVICE = {
    "semiprimes?|almost|(big)?omega|A001358|A014612": ALMOST_PRIMES,
    "twins?|A001359|A006512|A001097|A077800": TWIN_PRIMES,
    "splits?|splitting|inert|frob|frobenius": (
        "primes by their splitting in a non-abelian field are not supported. "
        "For an abelian field, give the classes, as in Sum_{primes p == 1 (mod 4)}"
    ),
    "primepi": "sums by the index of a prime are not supported",
    "A[0-9]{6}": (
        "the A-number {} is not looked up. Write its formula in its place, "
        "such as zeta(2) for A013661, or prime(k) for A000040(k)"
    ),
    "chi|χ|dirichletcharacter": _CHARACTER,
    "mod|if|boole": "{} is not read in a term. Give a class as in Sum_{primes p == 1 (mod 4)}",
    "goldenratio": "write the golden ratio as (1+sqrt(5))/2",
    "cot|sec|csc|coth": "write {} by sin and cos, or by sinh and cosh",
    "realdigits": "{} is not read. Give the formula alone, and --format oeis for its digits",
}


def function_named(word: str) -> str:
    """Return our name of a function, or "". Letter case matters only in Omega and omega."""
    return "bigomega" if word == "Omega" else _FUNCTIONS.get(word.lower(), "")


def advice_on(word: str) -> str:
    """Return why a name that is well known elsewhere is not read, or "" for any other word."""
    for pattern, advice in _ADVICE.items():
        if re.fullmatch(pattern, word.lstrip("\\"), re.IGNORECASE):
            return advice.replace("{}", word)
    return ""


def on_unknown(word: str) -> str:
    """Return the cause for refusing a name, with the nearest name that is read."""
    known = [*_FUNCTIONS, *CONSTANTS, *KINDS, r"\frac", r"\binom"]
    nearest = get_close_matches(word.lower(), known, n=1, cutoff=0.7)
    if nearest:
        return f"the name {word} is not known. The nearest is {nearest[0]}"
    return (
        f"the name {word} is not known. Give the formula alone, "
        "as in Product_{p prime} (1 - 1/p^2)"
    )
