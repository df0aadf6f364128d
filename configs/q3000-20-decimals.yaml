# Ten times the paper's range at 20 decimals. See docs/performance.md for the cost.
tiers:
  - digits: 20
    q: 3-3000
