"""Texts for property tests. They follow the grammar, so that most get past the parser."""

from hypothesis import strategies as st


def with_a_slip(texts, characters):
    """Return a strategy for these texts, some with one character added, lost or changed."""

    @st.composite
    def slipped(draw):
        text = draw(texts)
        if draw(st.integers(0, 5)) < 5:
            return text
        place = draw(st.integers(0, len(text)))
        typed = draw(st.sampled_from([*characters, ""]))
        return text[:place] + typed + text[place + draw(st.integers(0, 1)) :]

    return slipped()


def _longer(inner):
    return st.one_of(
        st.builds("{}{}{}".format, inner, st.sampled_from([*"+-*/", " / ", " - "]), inner),
        st.builds("{}{}({})".format, inner, st.sampled_from(["", " ", "/", "*-"]), inner),
        st.builds(
            "({})^{}".format, inner, st.sampled_from(["2", "-1", "3/2", "(-2)", "2p", "1^2"])
        ),
        st.builds("{}({})".format, st.sampled_from(["atan", "cos", "ArcTan", "sin^2"]), inner),
        st.builds("{}(1+[{}]^2)".format, st.sampled_from(["log", "sqrt", "ln"]), inner),
    )


def terms(*leaves):
    """Return a strategy for terms with these leaves, written with few brackets."""
    return st.recursive(st.sampled_from(leaves), _longer, max_leaves=5)


DOUBTFUL_TERMS = terms(
    *("p", "2", "1.5", "pi", "(p-1)", "p^2", "2p", "p²", "log p", "cos pi"),
    *("(-3/p)", "(p/5)", "2e-1", "p^-1", "pi(p)", "p^1/2"),
)
