# The ranges of Languasco and Zaccagnini: 396 files.
tiers:
  - digits: 100
    q: 3-100
  - digits: 20
    q: 3-300
