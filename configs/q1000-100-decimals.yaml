# Ten times the paper's range at 100 decimals. See docs/performance.md for the cost.
tiers:
  - digits: 100
    q: 3-1000
