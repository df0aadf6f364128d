# Copy this file, edit it, and run:  make all CONFIG=my.yaml
# docs/configuration.md describes every key.

tiers:
  # `digits` counts the decimals after the point. A range includes both ends.
  - digits: 50
    q: 3-30

  # A list can mix single moduli and ranges.
  - digits: 200
    q: [1, 4, 10-12, 84]

  # Only the prime moduli of a range.
  - digits: 20
    q: 100-200
    only: primes

  # Sums and products over the primes of each class get files of their own, such as q5.artin.csv.
  - digits: 40
    q: 3-8
    sums:
      prime_zeta_2: 1/p^2
    products:
      artin: 1 - 1/(p(p-1))
      twin_primes: {expression: 1 - 1/(p-1)^2, from: 3}

# The rest is optional, and these are the defaults. Paths start from the current directory.
output: results
cache: .cache
jobs: auto          # or a number of worker processes, or -1 for all cores
method: fast        # or paper, the slow second opinion
keep_tails: true    # false drops a modulus's cached tails once its file is written
# dask: tcp://HOST:8786
