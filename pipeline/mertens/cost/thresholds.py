"""Where one way of computing overtakes another, and how much is worked on at a time.

All were found by timing. No bound rests on any of them: other values change the time, the memory
and the last few bits of an interval, but no digit. Read them as `thresholds.NAME`.
"""

# Sums of reciprocal powers

MANY_BITS = 700
"""This counts bits. From here on, loops over long integers beat array operations on words."""

LEAST_ROUNDED_PHI = ((200, 512), (750, 128), (4000, 16))
"""These pair bits with classes. Below so many bits of accuracy, all moduli with up to so many
classes get the same parameters: the tables that they then share cost more than a perfect fit would
save."""

DIVISORS_AT_ONCE = 8192
"""This counts numbers. The arrays of one long division then stay in the CPU's cache."""

MOST_TABLE_WORDS = 4_000_000
"""This counts words of 8 bytes. A larger table of Euler factors takes more memory than its speed is
worth."""

LONG_BITS_AT_ONCE = 1 << 23
"""Bits, over the long integers in work: enough to repay the array calls, at about a megabyte."""

MOST_KEPT_BYTES = 64 << 20
"""This counts bytes. So much of the first row of a table of long integers is kept for the next
modulus."""

# Class sums

LONGEST_MATRIX_BITS = 1100
"""This counts bits, for many classes. A matrix product costs bits^2 a term, and a running sum only
bits."""

MATRIX_SETUP_CLASSES = 6
"""This counts classes. Writing down the matrix costs as much as using it for so many."""

FIRST_TERMS = 4
"""So many terms of a class sum are taken one by one, where each needs a long division."""

SHARED_FIRST_TERMS = 5.5
"""At 100 bits, so many terms of a class sum are taken one by one if a shared table holds them."""

BITS_PER_FIRST_TERM = 60
"""This counts bits. With long integers, one term is taken singly for so many bits of precision."""

LEAST_SHARED_MODULUS = 128
"""A shared table serves all q up to this at once."""

LARGEST_SHARED_MODULUS = 1024
"""A table for larger q is seldom used twice."""

MOST_SHARED_BITS = 170_000_000
"""This limits q bits^2. The shared table of first terms then takes about 30 MB."""

RESIDUES_AT_ONCE = 4096
"""This counts residues. Their powers then take a few megabytes."""

LONGEST_RUN = 256
"""This counts exponents k. Running sums lengthen as they go, and a fresh start shortens them
again."""

LONGEST_GAP = 8
"""This counts exponents k. Running through more unwanted ones costs more than a fresh start."""

SIEVE_LIMIT = 11
"""A prime beyond it costs more to take out of the class sums than it saves in the logarithms."""

FEWEST_SIEVED_BITS = 2000
"""This counts bits. Below, a logarithm costs little more than the conversions around it."""

LEAST_SIEVED_K = 30
"""Arb's logarithm gains only where its argument is within some hundreds of bits of 1."""

# Transforms

LONGEST_SIGNS = 64
"""This counts rows. A matrix of signs up to this size costs less than the copies that a split
makes."""

LONGEST_MATRIX = 24
"""This counts rows. A matrix of fixed-point numbers up to this size beats a split, at low
precision."""

MATRIX_ROW_BITS = 16_000
"""This counts rows times bits. A matrix costs rows bits^2 an entry, and a split only a multiple of
bits."""

SHORTEST_SPLIT = 5
"""This counts rows. A split of a smaller group saves no products."""

FEWEST_FOLDED_BITS = 6000
"""This counts rows times bits. From here on, to halve the products of a matrix repays the
additions."""

LONGEST_CYCLE_MATRIX = 81
"""This counts rows. A cycle of prime-power order splits at the cost of a twist, which BLAS cannot
do."""

MOST_MATRIX_BITS = 40_000_000
"""This counts bits, over all entries. Such a matrix takes 20 MB as floats."""

FEWEST_TWIST_COLUMNS = 24
"""This counts columns. With fewer, the twist runs along the group instead, so that its inner loops
are long."""

LONGEST_PRIME_MATRIX = 200
"""This counts rows. For a longer cycle of prime order, Rader's convolution is faster, at low
precision."""

PRIME_MATRIX_ROW_BITS = 48_000
"""This counts rows times bits. Beyond it Rader's convolution wins, whose cost is nearly linear in
bits."""

TRANSFORM_LIMBS_AT_ONCE = 1 << 19
"""This counts limbs. Each level of splitting holds several copies of its input."""

OWN_TRANSFORM_LIMBS = 20_000
"""This counts limbs a modulus. With so many leading zeros, the direct sums repay a transform of
their own."""

# Fixed-point arithmetic and logarithms

PRODUCT_LIMBS_AT_ONCE = 1 << 16
"""This counts limbs. A matrix product on so many stays in the CPU's cache."""

FEWEST_PRODUCT_COLUMNS = 128
"""This counts columns. BLAS is slow on fewer."""

FEWEST_PRODUCT_ROWS = 16
"""This counts rows. BLAS is slow on fewer, so a matrix with fewer gives several digits of the
product at once."""

FUNCTION_LIMBS_AT_ONCE = 1 << 17
"""This counts limbs. The many passes of a logarithm over so many stay in the CPU's cache."""

FEWEST_FOR_ARRAYS = 45
"""This counts numbers, at 100 bits. Arb takes fewer logarithms in less time than the array calls
need."""

EXPONENTIALS_PER_LOGARITHM = 2
"""Real exponentials are cheaper in Arb, so it takes this many times more to repay the arrays."""

LONGEST_ARRAY_FUNCTION_BITS = 640
"""This counts bits. On arrays a logarithm costs bits^3, so Arb overtakes it."""

LONGEST_GATHERED_BITS = 448
"""This counts bits. Longer tails are weighted faster as integers than by a matrix product."""

GATHERED_LIMBS = 1 << 19
"""This counts limbs. Tails wait to be weighted together until they take so many."""

LEAST_PRIME_BY_SERIES = 4096
"""From this prime on, the series of log(1 - 1/p) on arrays is short enough to beat Arb."""

BALLS_AT_ONCE = 4096
"""This counts balls. Each takes several times the memory of its integer."""

# Remembered tables

TABLES_KEPT = (2048, 32, 3)
"""So many small, medium and large tables of one kind are kept."""

SMALL_TABLE_BYTES = 8192
"""This counts bytes. All the small tables of one kind then take at most 16 MB."""

MEDIUM_TABLE_BYTES = 2 << 20
"""This counts bytes. All the medium tables of one kind then take at most 64 MB."""
