"""Where one way of computing overtakes another, and how much is worked on at a time.

All were found by timing. No bound rests on any of them: other values change the time, the memory
and the last few bits of an interval, but no digit. Read them as `thresholds.NAME`.
"""

# Sums of reciprocal powers

MANY_BITS = 700
"""Bits. From here on, loops over long integers beat array operations on words."""

LEAST_ROUNDED_PHI = ((200, 512), (750, 128), (4000, 16))
"""Pairs of bits and classes. Below so many bits of accuracy, all moduli with up to so many classes
get the same parameters: the tables that they then share cost more than a perfect fit would save."""

DIVISORS_AT_ONCE = 8192
"""Numbers. The arrays of one long division then stay in the CPU's cache."""

MOST_TABLE_WORDS = 4_000_000
"""Words of 8 bytes. A larger table of Euler factors takes more memory than its speed is worth."""

LONG_BITS_AT_ONCE = 1 << 23
"""Bits, over the long integers in work: enough to repay the array calls, at about a megabyte."""

MOST_KEPT_BYTES = 64 << 20
"""Bytes. So much of the first row of a table of long integers is kept for the next modulus."""

# Class sums

LONGEST_MATRIX_BITS = 1100
"""Bits, for many classes. A matrix product costs bits^2 a term, and a running sum only bits."""

MATRIX_SETUP_CLASSES = 6
"""Classes. Writing down the matrix costs as much as using it for so many."""

FIRST_TERMS = 4
"""Terms of a class sum that are taken one by one, where each needs a long division."""

SHARED_FIRST_TERMS = 5.5
"""The same at 100 bits where they come from a shared table, and cost only an addition."""

BITS_PER_FIRST_TERM = 60
"""Bits. With long integers, one term is taken singly for so many bits of precision."""

LEAST_SHARED_MODULUS = 128
"""A shared table serves all q up to this at once."""

LARGEST_SHARED_MODULUS = 1024
"""A table for larger q is seldom used twice."""

MOST_SHARED_BITS = 170_000_000
"""The modulus times bits^2. The shared table of first terms then takes about 30 MB."""

RESIDUES_AT_ONCE = 4096
"""Residues. Their powers then take a few megabytes."""

LONGEST_RUN = 256
"""Exponents k. Running sums lengthen as they go, and a fresh start shortens them again."""

LONGEST_GAP = 8
"""Exponents k. Running through more unwanted ones costs more than a fresh start."""

SIEVE_LIMIT = 11
"""A prime beyond it costs more to take out of the class sums than it saves in the logarithms."""

FEWEST_SIEVED_BITS = 2000
"""Bits. Below, a logarithm costs little more than the conversions around it."""

LEAST_SIEVED_K = 30
"""Arb's logarithm gains only where its argument is within some hundreds of bits of 1."""

# Transforms

LONGEST_SIGNS = 64
"""Rows. A matrix of signs up to this size costs less than the copies that a split makes."""

LONGEST_MATRIX = 24
"""Rows. The same for a matrix of fixed-point numbers, at low precision."""

MATRIX_ROW_BITS = 16_000
"""Rows times bits. A matrix costs rows bits^2 an entry, and a split only a multiple of bits."""

SHORTEST_SPLIT = 5
"""Rows. A split of a smaller group saves no products."""

FEWEST_FOLDED_BITS = 6000
"""Rows times bits. From here on, to halve the products of a matrix repays the additions."""

LONGEST_CYCLE_MATRIX = 81
"""Rows. A cycle of prime-power order splits at the price of a twist, which BLAS cannot do."""

MOST_MATRIX_BITS = 40_000_000
"""Bits, over all entries. Such a matrix takes 20 MB as floats."""

FEWEST_TWIST_COLUMNS = 24
"""Columns. With fewer, the twist runs along the group instead, so that its inner loops are long."""

LONGEST_PRIME_MATRIX = 200
"""Rows. For a longer cycle of prime order, Rader's convolution is faster, at low precision."""

PRIME_MATRIX_ROW_BITS = 48_000
"""Rows times bits. The same at high precision, where the convolution costs little over bits."""

TRANSFORM_LIMBS_AT_ONCE = 1 << 19
"""Limbs. Each level of splitting holds several copies of its input."""

OWN_TRANSFORM_LIMBS = 20_000
"""Limbs a modulus. With so many leading zeros, the direct sums repay a transform of their own."""

# Fixed-point arithmetic and logarithms

PRODUCT_LIMBS_AT_ONCE = 1 << 16
"""Limbs. A matrix product on so many stays in the CPU's cache."""

FEWEST_PRODUCT_COLUMNS = 128
"""Columns. BLAS is slow on fewer."""

FEWEST_PRODUCT_ROWS = 16
"""Rows. The same. A matrix with fewer gives several digits of the product at once."""

FUNCTION_LIMBS_AT_ONCE = 1 << 17
"""Limbs. The many passes of a logarithm over so many stay in the CPU's cache."""

FEWEST_FOR_ARRAYS = 45
"""Numbers, at 100 bits. Arb takes fewer logarithms in less time than the array calls need."""

EXPONENTIALS_PER_LOGARITHM = 2
"""Real exponentials are cheaper in Arb, so it takes this many times more to repay the arrays."""

LONGEST_ARRAY_FUNCTION_BITS = 640
"""Bits. On arrays a logarithm costs bits^3, so Arb overtakes it."""

LONGEST_GATHERED_BITS = 448
"""Bits. Longer tails are weighted faster as integers than by a matrix product."""

GATHERED_LIMBS = 1 << 19
"""Limbs. Tails wait to be weighted together until they take so many."""

LEAST_PRIME_BY_SERIES = 4096
"""From this prime on, the series of log(1 - 1/p) on arrays is short enough to beat Arb."""

BALLS_AT_ONCE = 4096
"""Balls. Each takes several times the memory of its integer."""

# Remembered tables

TABLES_KEPT = (2048, 32, 3)
"""Tables of one kind: the small ones, the medium ones and the large ones."""

SMALL_TABLE_BYTES = 8192
"""Bytes. All the small tables of one kind then take at most 16 MB."""

MEDIUM_TABLE_BYTES = 2 << 20
"""Bytes. The same, for 64 MB."""
