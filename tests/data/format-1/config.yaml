tiers:
  - digits: 10
    q: 5
    products:
      euler: p^2/(p^2-1)
cache: cache
