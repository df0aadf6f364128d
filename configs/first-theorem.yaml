# The constant of Mertens's first theorem in a progression, for the paper's ranges:
# the limit of  sum_{p <= x, p = a mod q} log(p)/p - log(x)/phi(q).  It is in qQ.first_theorem.csv.
tiers:
  - digits: 100
    q: 3-100
    sums: &sums
      first_theorem: {expression: log(p)/p, finite_part: true}
  - digits: 20
    q: 3-300
    sums: *sums
