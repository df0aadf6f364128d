"""Texts in the notations of the OEIS, LaTeX, PARI/GP and Mathematica."""

# A row of a table stays on one line, and holds the signs that typeset text has.
# ruff: noqa: E501, RUF001

import random
import re
import shlex
import subprocess
import sys

import pytest

import mertens
from handling import command
from mertens.config.reader import read_config
from mertens.errors import InputError
from mertens.terms.parser import parse_formula
from mertens.terms.readings import read_formula, read_term, remarks_on
from references import ROOT, table


def rows(text):
    """Return the lines of a table whose columns are set apart by a double arrow."""
    return [tuple(map(str.strip, line.split("=>"))) for line in text.strip().splitlines()]


# Each of these has one fair reading, and gets no note but its spelling.
PLAIN = rows(r"""
Equals Product_{p prime} (1 - 1/p^2).  =>  product(1-1/p^2)
Decimal expansion of Product_{primes p} (1 - 1/p^2)  =>  product(1-1/p^2)
Product_{p prime, p > 2} (1 - 1/p^2)  =>  product(1-1/p^2, from=3)
Product_{p odd prime} (1 - 1/p^2)  =>  product(1-1/p^2, from=3)
Product_{odd primes q} (1 - 1/q^2)  =>  product(1-1/p^2, from=3)
Product_{p = primes} (1 - 1/p^2)  =>  product(1-1/p^2)
Sum_{p prime >= 5} 1/p^2  =>  sum(1/p^2, from=5)
Sum_{p is a prime, 3 < p <= 10^2} 1/p  =>  sum(1/p, from=4, to=100)
Sum_{p prime < 7} 1/p  =>  sum(1/p, to=6)
Sum_{primes p == 3 (mod 4)} 1/p^2  =>  sum(1/p^2, mod=4, class=3)
Sum_{p == 1, 5 (mod 12), p > 5} 1/p^2  =>  sum(1/p^2, mod=12, class=[1,5], from=6)
Sum_{p prime == 1 or 5 mod 12} 1/p^2  =>  sum(1/p^2, mod=12, class=[1,5])
Sum_{p == +-1 mod 8} 1/p^2  =>  sum(1/p^2, mod=8, class=[1,7])
Sum_{p mod 4 = 1} 1/p^2  =>  sum(1/p^2, mod=4, class=1)
Sum_{p in A002145} 1/p^2  =>  sum(1/p^2, mod=4, class=3)
Sum_{p !== 1 (mod 6)} 1/p^2  =>  sum(1/p^2, mod=6, class=[2,3,5])
Sum_{p != 3} 1/(p-3)^2  =>  sum(1/(p-3)^2, to=2) + sum(1/(p-3)^2, from=4)
Sum_{p != 2, 3} 1/p^2  =>  sum(1/p^2, from=4)
Sum_{p != 3, p == 1 mod 4} 1/p^2  =>  sum(1/p^2, mod=4, class=1)
Product_{k>=2} (1 - 1/prime(k)^2)  =>  product(1-1/p^2, from=3)
Sum_{n=3..25} 1/prime(n)  =>  sum(1/p, from=5, to=97)
1/2 Sum_{p} 1/p^2 - gamma  =>  1/2*sum(1/p^2) - euler
6/Pi^2 Product_{p} (1 - 1/p^3) + 1  =>  6/pi^2*product(1-1/p^3) + 1
1/Product_{p} (1 - 1/p^3)  =>  1/product(1-1/p^3)
primezeta(3) + Gamma(1/4)  =>  sum(1/p^3) + gamma(1/4)
sum(\frac1{p^2}, mod=4, class=±1, finite_part=true).  =>  sum(1/p^2, mod=4, class=±1, finite_part=true)
$\displaystyle\prod\limits_{p \geq 3} \Bigl(1 - \dfrac{1}{p^2}\Bigr)$.  =>  product(1-1/p^2, from=3)
\[ \sum_{p \equiv 3 \pmod{4}} \frac{\log^2 p}{p^{2}} \]  =>  sum(log(p)^2/p^2, mod=4, class=3)
\sum_{\substack{p \text{ prime} \\ p \equiv \pm 1 \bmod 5}} p^{-2}  =>  sum(p^-2, mod=5, class=[1,4])
\sum_{p \equiv 1 \, (\mathrm{mod}\ 3)} \frac{\ln p}{p^2}  =>  sum(log(p)/p^2, mod=3, class=1)
\sum_{p \equiv 1 (4)} p^{-3/2}  =>  sum(p^(-3/2), mod=4, class=1)
\sum_{p \not\equiv 1 \pmod 3} p^{-2}  =>  sum(p^-2, mod=3, class=[0,2])
\prod_{p \nmid 10} (1-p^{-2})  =>  product(1-p^-2, from=3, to=4) * product(1-p^-2, from=6)
\sum_{p \in \mathbb{P}} {1 \over p^2}  =>  sum(1/p^2)
\frac12 \cdot \sqrt[3]{2} \times \sqrt3\pi  =>  1/2*2^(1/3)*sqrt(3)*pi
e^{-\gamma} \zeta(3) \sum_p \frac1p \log\frac{p}{p-1}  =>  e^-euler*zeta(3)*sum(1/p*log(p/(p-1)))
\sum_p \frac{p^3}{2} p^{-5}  =>  sum(p^3/2*p^-5)
∏_{p ≥ 3} (1 − 1/p²)  =>  product(1-1/p^2, from=3)
Σ_{p ≡ 1 mod 4} 1/p³  =>  sum(1/p^3, mod=4, class=1)
prodeulerrat(1-1/p^2, 1, 3)  =>  product(1-1/p^2, from=3)
prodeulerrat(1-1/x^2,,4);  =>  product(1-1/p^2, from=4)
sumeulerrat(1/(p^2-1), 3/2)  =>  sum(1/((p^(3/2))^2-1))
prodeuler(p=2, 10, 1-1/p)  =>  product(1-1/p, to=10)
suminf(k=1, 1/prime(k)^3/2)  =>  sum(1/p^3/2)
prodinf(k=1, 1/prime(k)^2, 1)  =>  product(1+1/p^2)
sum(k=1, 3, prime(k), 10)  =>  10 + sum(p, to=5)
Sum[1/Prime[k]^2, {k, 1, Infinity}]  =>  sum(1/p^2)
NProduct[1 - 1/Prime[n]^2, {n, 2, \[Infinity]}]  =>  product(1-1/p^2, from=3)
Sum[JacobiSymbol[-1, Prime[k]]/Prime[k], {k, 4}]  =>  sum(kronecker(-1,p)/p, to=7)
1/2 PrimeZetaP[3] E^2 Log[2, 3]  =>  1/2*sum(1/p^3)*e^2*(log(3)/log(2))
Sum_{p >= 2} 1/p^2  =>  sum(1/p^2)
Sum_{p prime >= 1} 1/p^2  =>  sum(1/p^2)
Sum_{prime} 1/p^2  =>  sum(1/p^2)
\sum 1/p^2  =>  sum(1/p^2)
Sum{p prime} 1/p^2  =>  sum(1/p^2)
\sum^{30}_{p} 1/p  =>  sum(1/p, to=30)
\sum_p^7 1/p  =>  sum(1/p, to=7)
\sum_p^{+\infty} 1/p^2  =>  sum(1/p^2)
Sum_{p < oo} 1/p^2  =>  sum(1/p^2)
Sum_{11 > p >= 3} 1/p  =>  sum(1/p, from=3, to=10)
Sum_{11 >= p > 3} 1/p  =>  sum(1/p, from=4, to=11)
Sum_{p prime, p = 3 to 11} 1/p  =>  sum(1/p, from=3, to=11)
Sum_{p prime, p = 3..} 1/p^2  =>  sum(1/p^2, from=3)
Sum_{p in the primes} 1/p^2  =>  sum(1/p^2)
Sum_{n in P} 1/n^2  =>  sum(1/p^2)
Sum_{n in A002144} 1/n^2  =>  sum(1/p^2, mod=4, class=1)
Sum_{p in A065091} 1/p^2  =>  sum(1/p^2, mod=4, class=[1,3])
Sum_{p = odd prime} 1/p^2  =>  sum(1/p^2, from=3)
Sum_{p == 1 mod 2} 1/p^2  =>  sum(1/p^2, mod=2, class=1)
Sum_{p != 1 mod 2} 1/p^2  =>  sum(1/p^2, mod=2, class=0)
Sum_{p != 2 mod 3} 1/p^2  =>  sum(1/p^2, mod=3, class=[0,1])
Sum_{p == -1 mod 5} 1/p^2  =>  sum(1/p^2, mod=5, class=4)
Sum_{p == +2 mod 5} 1/p^2  =>  sum(1/p^2, mod=5, class=2)
Sum_{p == +/-2 mod 7} 1/p^2  =>  sum(1/p^2, mod=7, class=[2,5])
Sum_{p == 1, -2, or 3 mod 7} 1/p^2  =>  sum(1/p^2, mod=7, class=[1,3,5])
Sum_{p == {1, 2} mod 7} 1/p^2  =>  sum(1/p^2, mod=7, class=[1,2])
Sum_{p mod 5 = 0, 4} 1/p^2  =>  sum(1/p^2, mod=5, class=[0,4])
Sum_{p mod 5 != 4} 1/p^2  =>  sum(1/p^2, mod=5, class=[0,1,2,3])
Sum_{p != 5, p >= 5} 1/p^2  =>  sum(1/p^2, from=6)
Sum_{p != 3, p >= 5} 1/p^2  =>  sum(1/p^2, from=5)
Sum_{p != 7, p <= 7} 1/p  =>  sum(1/p, to=6)
Sum_{p != 7, p <= 6} 1/p  =>  sum(1/p, to=6)
Sum_{p != 11, p <= 6} 1/p  =>  sum(1/p, to=6)
Sum_{p != 7, p <= 11} 1/p  =>  sum(1/p, to=6) + sum(1/p, from=8, to=11)
Sum_{p != 2, p <= 3} 1/p  =>  sum(1/p, from=3, to=3)
Sum_{p != 2, p <= 2} 1/p  =>  sum(1/p, from=3, to=2)
Sum_{p != 5, p == 1 mod 4} 1/p^2  =>  sum(1/p^2, mod=4, class=1, to=4) + sum(1/p^2, mod=4, class=1, from=6)
Sum_{p <= 9} log(log(p))  =>  sum(log(log(p)), to=9)
prime(1) + prime(5) + prime(6) + prime(1000)  =>  2 + 11 + 13 + 7919
Sum_{p} - -1/p^2 - + -1  =>  sum(1/p^2) - (-1)
Sum_{p} 2 p^-2 3^-p  =>  sum(2*p^-2*3^-p)
Sum_{p} 2.5e-1/p^2 + 1e-3 + 2.  =>  sum(2.5e-1/p^2) + 1e-3 + 2
sumeulerrat(2e-1/p^2)  =>  sum(2e-1/p^2)
Sum_{p} pe^(-p)  =>  sum(p*e^-p)
Sum_{p} p(p-1)^(-3)  =>  sum(p*(p-1)^-3)
Sum_{p} (1/p)^2 (p/2) (0/p)  =>  sum((1/p)^2*(p/2)*(0/p))
Sum_{p} e^(-3/p) 2^-(5/p)  =>  sum(e^(-3/p)*2^-(5/p))
Sum_{p} p^2/4 * pi^3/32  =>  sum(p^2/4*pi^3/32)
Sum_{p} 2^3/5 * p^-2  =>  sum(2^3/5*p^-2)
Sum_{p} p^3 /2  =>  sum(p^3/2)
Sum_{p} p^(3)/2  =>  sum(p^3/2)
Sum_{p} p^3/p  =>  sum(p^3/p)
Sum_{p} log p/p^2  =>  sum(log(p)/p^2)
Sum_{p} log p sin p/p^2  =>  sum(log(p)*sin(p)/p^2)
Sum_{p} log(p)^2/p^2  =>  sum(log(p)^2/p^2)
sqrt 2/2 * primezeta(e)  =>  sqrt(2)/2*sum(1/p^e)
Product_{p} (1-1/p^2) (1-1/p^3)  =>  product((1-1/p^2)*(1-1/p^3))
Sum_{p} 1/p^2/2  =>  sum(1/p^2/2)
\log \prod_p (1-p^{-2})  =>  log(product(1-p^-2))
\sum_p \frac\pi p \frac pp \frac{1}2  =>  sum(pi/p*(p/p)*(1/2))
\sum_p 2\frac{1}{p^2}  =>  sum(2*(1/p^2))
\sum_p \frac{p^2\frac12}{p^5}  =>  sum(p^2*(1/2)/p^5)
\sum_p \log{p} p^{-2}  =>  sum(log(p)*p^-2)
\sum_p {p}^{-2}  =>  sum(p^-2)
\zeta{3} + {1+2}  =>  zeta(3) + (1+2)
\zeta(3)^2  =>  zeta(3)^2
\sum_p (p|5) p^{-1}  =>  sum(kronecker(p,5)*p^-1)
sumeulerrat(1/p^2, 2, )  =>  sum(1/(p^2)^2)
sumeulerrat(1/p^2, e)  =>  sum(1/(p^e)^2)
sumeulerrat((-4/p)/p^3/2) * gamma(1/3)  =>  sum(-4/p/p^3/2)*gamma(1/3)
prodinf(k=1, 1-1/prime(k)^2, 0)  =>  product(1-1/p^2)
prod(k=1, 3, prime(k), 10)  =>  10*product(p, to=5)
sum(k=2, +oo, 1/prime(k)^2)  =>  sum(1/p^2, from=3)
Sum[1/Prime[k] 2 3, {k, 2, 4, 1}]  =>  sum(1/p*2*3, from=3, to=7)
sum(\frac1{p^2}, mod=7, class=[2, +-1, +3])  =>  sum(1/p^2, mod=7, class=[2,±1,3])
""")
INNER = rows(r"""
Product_{p prime} (1 + Sum_{k>=2} (d(k) - d(k-1))/p^k)  =>  product(1+sum((numdiv(k)-numdiv(k-1))/p^k, k=2..))
Product_{p} Sum_{k=0..11} mu(k+1)*phi(k+1)/p^k  =>  product(sum(moebius(k+1)*eulerphi(k+1)/p^k, k=0..11))
Product_{p} (1 + Sum_{e>1} Omega(e)/p^e)  =>  product(1+sum(bigomega(k)/p^k, k=2..))
Sum_{p} Sum_{d=2..oo} d(d+1)/p^d  =>  sum(sum(d*(d+1)/p^d, d=2..))
Sum_{p prime} 1/p!  =>  sum(1/p!)
\prod_p \prod_{k=2}^{\infty} (1-p^{-k})^{-1}  =>  product(product((1-p^-k)^-1, k=2..))
\sum_p \sum_{k=2}^\infty \frac{\binom{2k}{k}\sigma_0(k)}{kp^{2k}}  =>  sum(sum(binomial(2k,k)*numdiv(k)/(k*p^(2k)), k=2..))
product(1+suminf(k=2, sigma(k,0)/p^k))  =>  product(1+sum(numdiv(k)/p^k, k=2..))
prodeulerrat(prod(k=2, 5, 1-1/p^k))  =>  product(product(1-1/p^k, k=2..5))
sum(1/p^(2*znorder(Mod(p, 19))))  =>  sum(1/p^(2*order(p,19)))
Sum[Sum[DivisorSigma[1,k] PartitionsP[k]/Prime[n]^k, {k,2,9}], {n,Infinity}]  =>  sum(sum(sigma(k)*numbpart(k)/p^k, k=2..9))
\sum_p \sum_{k=2}^9 {2k \choose k} p^{-k}  =>  sum(sum(binomial(2k,k)*p^-k, k=2..9))
\sum_p \sum_{k=2}^9 \frac pk \frac kp \binom kp  =>  sum(sum(p/k*(k/p)*binomial(k,p), k=2..9))
\sum_p \sum_{k=2}^9 \sum_{j=1}^k j p^{-k}  =>  sum(sum(sum(j*p^-k, j=1..k), k=2..9))
Sum_{p} Sum_{k=2..9} Sum_{k < j <= 12} 1/p^j  =>  sum(sum(sum(1/p^j, j=k+1..12), k=2..9))
Sum_{p} Sum_{k=2..9} Sum_{j=k..12} 1/p^j  =>  sum(sum(sum(1/p^j, j=k..12), k=2..9))
Sum_{p} Sum_{1 < k < 9} sigma_1(k)/p^k  =>  sum(sum(sigma(k)/p^k, k=2..8))
Sum_{p} Sum_{q>=2} 1/p^q  =>  sum(sum(1/p^k, k=2..))
Sum_{q=2..9} 1/q  =>  sum(1/k, k=2..9)
Sum_{q>=1} 1/2^q  =>  sum(1/2^k, k=1..)
Sum_{q>=0} 1/2^q  =>  sum(1/2^k, k=0..)
Sum_{p} Sum_{k=2..3} Sum_{e=1..4} k/p^e  =>  sum(sum(sum(k/p^j, j=1..4), k=2..3))
sum(sum(\frac1{p^k}, k=2..))  =>  sum(sum(1/p^k, k=2..))
sum(sum(\frac1{p^k}, k=2..9))  =>  sum(sum(1/p^k, k=2..9))
sum(sum(\frac1{p^k}, k=2..\infty))  =>  sum(sum(1/p^k, k=2..))
sum(sumpos(k=2, sigma(k,1) * tau(k)/p^k))  =>  sum(sum(sigma(k)*numdiv(k)/p^k, k=2..))
""")
DOUBTFUL = rows(r"""
\sum_p \left(\frac{-4}{p}\right) \frac1p  =>  sum(-4/p*(1/p))  =>  write kronecker(-4, p)
Sum_{p} (p/7)/p^3  =>  sum(p/7/p^3)  =>  write kronecker(p, 7)
Sum_{p} 1/p(p-1)  =>  sum(1/(p*(p-1)))  =>  all divide
Sum_{p} 1/p^3/2  =>  sum(1/p^3/2)  =>  the exponent 3 ends before '/'
\sum_p p^-2\pi  =>  sum(p^-2*pi)  =>  the exponent -2 ends before 'pi'
\prod_{p>2} \cos \pi/p  =>  product(cos(pi)/p, from=3)  =>  argument of cos ends
\sum_p \log(1-1/p^2)^{-1}  =>  sum(log(1-1/p^2)^-1)  =>  of the value
\sum_p 1/{p+1}^2  =>  sum(1/(p+1)^2)  =>  TeX prints none
\sum_{q>2} q^{-2}  =>  sum(p^-2, from=3)  =>  q is taken to run over the primes
\sum_{n \ge 2} p_n^{-2}  =>  sum(p^-2, from=3)  =>  k-th prime
Sum_{p} log_2(p)/p^2  =>  sum(log(p)/log(2)/p^2)  =>  to the base 2
Product_{p<9} (1-1/p) / 2  =>  product((1-1/p)/2, to=8)  =>  1/2 is taken inside
Product_{p} (1-1/p^2) / Product_{p} (1-1/p^3)  =>  product(1-1/p^2)/product(1-1/p^3)  =>  ends where
P(2)  =>  sum(1/p^2)  =>  prime zeta
Equals C(5,4).  =>  C(5,4)  =>  Mertens constant
Equals primezeta(2) - Pi. - _A. N. Other_, Jan 24 2021  =>  sum(1/p^2)-pi  =>  Jan 24 2021' is left out
sumeulerrat(1/p^2) \\ a comment  =>  sum(1/p^2)  =>  a comment' is left out
N[PrimeZetaP[2], 100]  =>  sum(1/p^2)  =>  sets no number of digits
NSum[Prime[k]^-2, {k, Infinity}, NSumTerms -> 50]  =>  sum(p^-2)  =>  NSumTerms -> 50 is left out
Sum_{p} (2/p)/p  =>  sum(2/p/p)  =>  write kronecker(2, p)
Sum_{p} (-1/p)/p  =>  sum(-1/p/p)  =>  write kronecker(-1, p)
Sum_{p} 2^p*(p/3)  =>  sum(2^p*(p/3))  =>  write kronecker(p, 3)
Sum_{p} 2^p(p/3)  =>  sum(2^p*(p/3))  =>  write kronecker(p, 3)
Sum_{p} (1-(3/p))/p^2  =>  sum((1-3/p)/p^2)  =>  write kronecker(3, p)
Sum_{p} 2^1/p  =>  sum(2^1/p)  =>  the exponent 1 ends before '/'
Sum_{p} 2^-1/3  =>  sum(2^-1/3)  =>  the exponent -1 ends before '/'
Sum_{p} p^-2p  =>  sum(p^-2*p)  =>  the exponent -2 ends before 'p'
Sum_{p} Sum_{k>=3} p^-k/2  =>  sum(sum(p^-k/2, k=3..))  =>  the exponent -k ends before '/'
Sum_{p} log p/2  =>  sum(log(p)/2)  =>  argument of log ends
Sum_{p} e(1+p)/p^3  =>  sum(e*(1+p)/p^3)  =>  e before a bracket is taken for a factor
Sum_{l>2} 1/l^2  =>  sum(1/p^2, from=3)  =>  l is taken to run over the primes
sum(\frac1{x^2})  =>  sum(1/p^2)  =>  x is taken to run over the primes
\sum_p -{p+1}  =>  sum(-(p+1))  =>  TeX prints none
\sum_p {p+1}/2  =>  sum((p+1)/2)  =>  TeX prints none
\sum_p 2{p+1}  =>  sum(2*(p+1))  =>  TeX prints none
1 + {1+2}\pi  =>  1+(1+2)*pi  =>  TeX prints none
Sum_{p} 1/p^ord_7(p)  =>  sum(1/p^order(p,7))  =>  multiplicative order modulo 7
Sum_{p} Sum_{k>=2} C(k,2)/p^k  =>  sum(sum(binomial(k,2)/p^k, k=2..))  =>  taken for binomial
Sum_{p} Sum_{k=2..9} C(9,k)/p^k  =>  sum(sum(binomial(9,k)/p^k, k=2..9))  =>  taken for binomial
Sum_{p} Sum_{k>=2} tau(k)/p^k  =>  sum(sum(numdiv(k)/p^k, k=2..))  =>  number of divisors
Equals gamma(1/3) + P(2)  =>  gamma(1/3)+sum(1/p^2)  =>  taken for the Gamma function
PrimeZetaP[2] // N  =>  sum(1/p^2)  =>  // N' is left out
PrimeZetaP[2] (* a comment *)  =>  sum(1/p^2)  =>  a comment *)' is left out
""")
REFUSED = rows(r"""
\sum_p 1/p^23  =>  Write ^{23}, or ^2 \cdot 3
2\frac12  =>  between 2 and the fraction
\sum_p 1\,000/p^2  =>  put an operator before 000
\sum_p \log p^2/p^3  =>  argument of log in brackets
\sum_p \sin^{-1} p  =>  power after the argument
\sum_p 2e-1  =>  power of 10
\sum_p 1/p^p!  =>  braces around an exponent
\sum_{p=2}^{\infty} 1/p^2  =>  counted like an integer
\sum_p \pi\left(p\right)/p^3  =>  function or sequence pi
\sum_p \chi(p)/p  =>  kronecker(D, p)
\sum_p \frac{\log\log p}{p^2}  =>  log log p
\frak{1}{2}  =>  The nearest is \frac
Sum_{p>=0} 1/2^p  =>  counted like an integer
Sum_{p} 1/p!!  =>  double factorial
Sum_{p} 1/p^2 + 1/p^3  =>  reaches only to the next + or -
Sum_{k>=1} k/prime(k)^3  =>  by the index of a prime
Sum_{k>=1} 1/(prime(k)*prime(k+1))  =>  by the index of a prime
Sum_{k>=0} 1/prime(k)^2  =>  takes k from 1
Sum_{k>=1} 1/A004618(k)^2  =>  A-number A004618
Sum_{p, p+2 prime} 1/p  =>  twin primes
Sum_{p in A001359} 1/p  =>  twin primes
Sum_{n>1, Omega(n) = 2} 1/n^2  =>  almost-primes
Sum_{n semiprime} 1/n^2  =>  almost-primes
Sum_{p} Sum_{q prime} 1/(p*q)^2  =>  almost-primes
Sum_{p splits in K} 1/p^2  =>  non-abelian
Sum_{p = 4k+1} 1/p^2  =>  p == 1 (mod 4)
Sum_{p == 1 mod 4, p == 1 mod 3} 1/p^2  =>  one congruence
Sum_{p > 2, p > 5} 1/p^2  =>  one lower bound
Sum_{p != 4} 1/p^2  =>  only primes can be left out
Sum_{p} Sum_{k odd, k>1} 1/p^k  =>  takes only bounds
Sum_{p} Sum_{k>=2} p(k)/p^k  =>  function or sequence p
Sum_{k>=2} P(k)/k  =>  only for a constant s
Sum[1/Prime[k]^2, {k, 1, 9, 2}]  =>  no step but 1
Equals Sum_{p prime} 1/p^2 = 0.4522...  =>  its part 'Equals Sum_{p prime} 1/p^2'
The density is given by Product_{p} (1-1/p^2), as is known.  =>  its part 'Product_{p} (1-1/p^2)'
E * Sum_{p} 1/p^2  =>  no sum or product runs over E
\sum_p \mathrm{ord}(p)  =>  as order(p, q)
Sum_{p} 1/p^ord_p(2)  =>  as order(p, q)
sum(1/p^znorder(p, 7))  =>  as order(p, q)
\zeta_2(3)  =>  zeta with a subscript
\zeta'(2)  =>  the derivative of zeta
\zeta 2  =>  argument of zeta in brackets
sumeulerrat(log p/p^2)  =>  argument of log in brackets
Sum_{p} log 2p  =>  argument of log in brackets
Sum_{p} log p!  =>  argument of log in brackets
Sum_{p} phi/p^2  =>  golden ratio
Sum_{p} log(2, p)/p^2  =>  log takes one value
Sum_{p} sigma(4, 0)/p^2  =>  sigma takes one value
Sum_{p} N(2)/p^2  =>  N is not read with these arguments
primezeta(2, 3)  =>  not read with these arguments
\sum_p \sigma_2(6)/p^2  =>  only numdiv and sigma
Sum_{p} 2e-1/p^2  =>  power of 10
\sum_p 1e3/p^2  =>  power of 10
PrimeZetaP[2] 1e3  =>  power of 10
PrimeZetaP[2]3  =>  put an operator before 3
Sum_{p} 2 3^-p  =>  put an operator before 3
Sum_{p} -2 3^-p  =>  put an operator before 3
Sum_{p} 1/p 2  =>  put an operator before 2
\sum_p 2\frac{1}{3}  =>  between 2 and the fraction
\frac{1}+  =>  an argument in braces
\frac1.5  =>  an argument in braces
Sum_{p} e_1/p^2  =>  function or sequence e
Sum_{p} pi(p, 4)/p^3  =>  function or sequence pi
Sum[a[k]/Prime[k]^2, {k, 9}]  =>  function or sequence a
sumeulerrat(pp/p^4)  =>  the name pp is not known
Sum_{p} oo  =>  expected a number
Sum_{} 1/p^2  =>  expected a condition
Sum_{p prime, 5} 1/p^2  =>  expected a condition
Sum_{p in N} 1/p^2  =>  the primes after 'in'
Sum_{p, q prime} 1/p^2  =>  runs over one letter
Sum_{p, p-2 prime} 1/p  =>  twin primes
Sum_{p>=1} 1/2^p  =>  counted like an integer
Sum_{p < 9, p < 11} 1/p  =>  one upper bound
Sum_{p > oo} 1/p^2  =>  expected a number
\sum_p^10 1/p  =>  the upper bound in braces
\sum_p^+ 1/p  =>  the upper bound in braces
Sum_{p != 1} 1/p^2  =>  only primes can be left out
Sum_{p != 3, 4} 1/p^2  =>  only primes can be left out
Sum_{p != --3} 1/p^2  =>  expected a number
Sum_{p mod 5 = 1.0} 1/p^2  =>  between 0 and 4
Sum_{p != q} 1/p^2  =>  expected a number
Sum_{p == 1 mod 1} 1/p^2  =>  must be at least 2
Sum_{p != 1 mod 1001} 1/p^2  =>  at most 1000
Sum_{p != 0, 1 mod 2} 1/p^2  =>  no prime meets
Sum_{p == 1 mod 2, p == 1 mod 3} 1/p^2  =>  one congruence
Sum_{p == 1 (mod 4} 1/p^2  =>  expected ')'
Sum_{p mod 4 = 4} 1/p^2  =>  between 0 and 3
Sum_{p mod 4 = 1, -1} 1/p^2  =>  between 0 and 3
Sum_{p mod 4 = x} 1/p^2  =>  between 0 and 3
\sum_{p \nmid 0} 1/p^2  =>  expected n
Sum_{k=2} 1/2^k  =>  say where k ends
Sum_{k} 1/2^k  =>  say where k starts
Sum_{k>=1, k == 1 mod 2} 1/2^k  =>  takes only bounds
Equals prime(1000001)  =>  takes k from 1 to 1,000,000
sumeulerrat(1/(p*x))  =>  this has p and x
sumeulerrat(1/p^2, s)  =>  must be a plain constant
sumeulerrat(1/p^2, primezeta(2))  =>  must be a plain constant
suminf(1/2^k)  =>  has a range
prodinf(k=1, 1/2^k, 2)  =>  expected '0' or '1'
Sum[1/Prime[k]^2]  =>  a range such as {k, 1, Infinity}
Sum[1/Prime[k]^j, {k, 9}, {j, 9}]  =>  its own Sum or Product
Sum[1/Prime[k]^2, {k, 9}, Method -> 1]  =>  found 'Method'
sum(\frac1{p^2}, modulus=4)  =>  found 'modulus'
sum(\frac1{2^k}, mod=4, k=2..)  =>  found 'k'
sum(\frac1{p^2}, mod=5, class=[1, 2)  =>  expected ']'
Sum_{p} Sum_{e>1} a*b*c*f*g*h*i*j*k*m*n*r*s*t*u*v*w*x*y*z  =>  another letter than e
""")


@pytest.mark.long
@pytest.mark.parametrize(("text", "spelling"), PLAIN + INNER)
def test_spellings(text, spelling):
    parsed = read_formula(text)
    assert parsed.tree == parse_formula(spelling).tree
    assert remarks_on(parsed) == (f"the formula is read as {parsed.text!r}",)


@pytest.mark.long
@pytest.mark.parametrize(("text", "spelling", "remark"), DOUBTFUL)
def test_a_second_reading_gets_a_remark(text, spelling, remark):
    parsed = read_formula(text)
    assert parsed.tree == parse_formula(spelling).tree
    assert remark in " ".join(remarks_on(parsed)[1:])


@pytest.mark.long
@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read_formula(text)


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("A221712", r"\prod_{p>2} \left(1 - \frac{(-163|p)}{p-1}\right)"),
        ("A175639", "prodeulerrat(1-3/p^3+2/p^4+1/p^5-1/p^6)"),
        ("A117543", "(PrimeZetaP[2]^2 + PrimeZetaP[4])/2"),
        ("A131671", "Product[Cos[Pi/Prime[k]], {k, 2, Infinity}]"),
        ("A243380", "Equals 96*Catalan/Pi^4 Product_{primes p == 3 (mod 4)} 1/(1 - 1/p^2)."),
        ("A083281", r"\prod_p \sqrt{p(p-1)} \log\frac{1}{1-1/p}"),
    ],
)
def test_published_values(source, text, caplog):
    [row] = [row for row in table("formulas.tsv", "\t") if source in row["source"]]
    assert str(mertens.evaluate(text, 25)) == row["value"][:27]
    assert "the formula is read as" in caplog.text


@pytest.mark.long
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Product_{p prime} Product_{k>=2} 1/(1-1/p^k)", "2.2948565916"),  # A021002
        (r"\prod_p \left(1+\sum_{k=2}^{\infty} \frac{d(k)-d(k-1)}{p^k}\right)", "1.6023171023"),  # A327837
        ("Sum[1/2^Prime[k], {k, 1, Infinity}]", "0.4146825098"),  # A051006
        ("Sum_{k>=1} 1/(prime(k)*log(prime(k)))", "1.6366163233"),  # A137245
    ],
)  # fmt: skip
def test_inner_series_fast_terms_and_weights(text, value):
    assert str(mertens.evaluate(text, 10)) == value


def test_a_prime_that_is_left_out():
    """The product is (6/pi^2) / (8/9)."""
    assert str(mertens.evaluate("Product_{p != 3} (1 - 1/p^2)", 10)) == "0.6839179895"


def test_our_own_spelling_is_never_rewritten():
    for row in table("formulas.tsv", "\t"):
        assert not read_formula(row["formula"]).rewriting
    assert str(read_formula("1/2 Log[2]").tree) == "1/(2*log(2))"
    assert read_formula("1/2 Log[2].").tree == read_formula("1/2 Log[2]").tree
    assert not read_term("P(2)").rewriting


def test_a_pasted_term(tmp_path):
    done = command("sum", r"\frac{1}{p^2}", "--digits", 8)
    assert (done.stdout, done.stderr) == ("0.45224742\n", "note: the term is read as '1/p^2'\n")
    assert str(mertens.prime_sum("1/Prime[k]^2", digits=8)) == "0.45224742"
    assert "n is taken to run over the primes" in remarks_on(read_term(r"\frac1{n^2}"))[1]
    config = tmp_path / "pasted.yaml"
    config.write_text("tiers:\n- q: 3\n  digits: 5\n  sums:\n    S: '\\frac{1}{p^2}'\n")
    assert "the term is read as '1/p^2'" in read_config(config, {}).remarks[0]


def test_a_whole_formula_is_sent_to_eval_by_a_command_that_works():
    with pytest.raises(InputError) as refusal:
        command("product", r"$\prod_p (1 - p^{-2})$", "--digits", 6)
    words = shlex.split(str(refusal.value).partition(": mertens ")[2])
    assert command(*words).stdout == "0.607927\n"


def test_nothing_else_loads_the_front_end():
    program = (
        "import sys, pathlib, mertens, mertens.cli.main, mertens.batch.run\n"
        "from mertens.config.reader import read_config\n"
        "read_config(pathlib.Path(sys.argv[1]), {}).check()\n"
        "mertens.evaluate('sum(1/p^2)', 3)\n"
        "print('mertens.terms.pasted' in sys.modules)\n"
        "mertens.evaluate('P(2)', 3)\n"
        "print('mertens.terms.pasted' in sys.modules)"
    )
    words = [sys.executable, "-c", program, ROOT / "configs" / "first-theorem.yaml"]
    assert subprocess.check_output(words, text=True).split() == ["False", "True"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\pi" * 400, "longer than 1000"),
        ("prodeulerrat(" + "+".join("p" * 200) + ", 1234567)", "longer than 1000"),
        (r"\frac{" * 150, "40 deep"),
        (r"\sqrt[" * 150, "40 deep"),
        (r"\log" * 240, "40 deep"),
        (r"\sum_p " * 140, "40 deep"),
        (r"\sum_{p>" * 120, "40 deep"),
        (r"\sum_p p^{-2}" * 35 + "?", "expected an operator"),
        ("Sum_{p > 9^9^9^9} p", "must be an integer"),
    ],
    ids=lambda text: text[:14],
)
def test_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        read_formula(text)


def damaged_texts(count, seed):
    chance = random.Random(seed)
    texts = [re.findall(r"\\?[A-Za-z]+|.", row[0]) for row in PLAIN + INNER + DOUBTFUL + REFUSED]
    for _ in range(count):
        words = list(chance.choice(texts))
        for _ in range(chance.randint(1, 3)):
            place, others = chance.randrange(len(words) + 1), chance.choice(texts)
            start = chance.randrange(len(others))
            words[place : place + chance.randint(0, 2)] = others[start:][: chance.randint(0, 3)]
        yield "".join(words)


@pytest.mark.long
def test_a_damaged_text_is_read_or_refused():
    read = 0
    for text in damaged_texts(1500, seed=1):
        try:
            parsed = read_formula(text)
        except InputError:
            continue
        read += 1
        assert parse_formula(parsed.text).tree == parsed.tree
    assert read > 50
