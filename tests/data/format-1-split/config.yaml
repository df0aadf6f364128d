tiers:
  - {digits: 1000, q: 23}
  - {digits: 100, q: [5, 12]}
  - {digits: 20, q: [7, 8, 84, 211, 263]}
  - {digits: 2, q: 504}
  - digits: 30
    q: 9
    sums: {squares: 1/p^2}
    products: {twins: {expression: 1 - 1/(p-1)^2, from: 3}}
output: results
cache: cache
