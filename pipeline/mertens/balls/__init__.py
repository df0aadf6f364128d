"""The border with Arb: its precision, its power series, and its balls as integers."""
