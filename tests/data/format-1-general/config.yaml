tiers:
  - digits: 25
    q: [5, 12]
    sums:
      roots: 1/p^(4/3)
      first: {expression: log(p)/p, finite_part: true}
      second: log(p)^2/(p^2-1)
      twisted: kronecker(-3, p)/p^(3/2)
      scaled: 1/(M(4,1)*p^2)
    products:
      half: (p^2+1)/(p^2-1)
  - digits: 12
    q: 127
    sums:
      first: {expression: log(p)/p, finite_part: true}
output: results
cache: cache
