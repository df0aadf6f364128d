# A first look, in under a second.
tiers:
  - digits: 30
    q: 3-20
