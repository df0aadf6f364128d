\\ Writes log_weights.csv:  gp -q -s 2G < log_weights.gp
\\ A row holds 10^60 times the sum of log(p)^j / p^s over p > 1000, for each coprime class in turn.
\\ The tails of log L are integrated by quadrature on half units, as in benchmarks/peers/over_log.gp.
default(realprecision, 70);
q = 20; last = 22; depth = 13;
G = znstar(q, 1); cyc = G.cyc; n = G.no; e = cyc[1];
units = [a | a <- [1..q], gcd(a, q) == 1];
at(a) = vecsearch(units, a % q);
logs = [znlog(a, G) | a <- units];
chi = matrix(n, n, i, m, I^(4 * sum(u = 1, #cyc, logs[i][u] * logs[m][u] / cyc[u])));
small = [p | p <- primes([2, 1000]), q % p]; col = [at(p) | p <- small];

\\ T_0(chi, x + h) for all chi. Near the pole the argument needs twice the digits.
tail(x, h) = {
  my(digits = if (x == 1, 140, 70)); localprec(digits);
  my(y = x + precision(h, digits), L = chi * vectorv(n, m, zetahurwitz(y, units[m] / q)) * q^-y);
  localprec(70);
  my(w = [p^-precision(y, 70) | p <- small]);
  vectorv(n, i, log(L[i] * prod(u = 1, #small, 1 - chi[i, col[u]] * w[u])));
}
moment(x) = {
  my(f = h -> tail(x, h) * vector(depth, i, h^(i - 1)));
  if (x == 1, return(intnum(h = 0, 1/2, if (h < 10^-66, matrix(n, depth), f(h)))));
  intnumgauss(h = 0, 1/2, f(h), intnumgaussinit(if (x < 4, 44, 24)));
}
moments = vector(2 * last, b, if (b > 1, moment(b / 2)));
T(s, m) = {
  sum(b = 2 * s, 2 * last, moments[b] * vectorv(depth, i, if (i <= m, binomial(m - 1, i - 1) * (b / 2 - s)^(m - i))))
    / (m - 1)!;
}
row(s, m) = {
  my(total = vector(n));
  for (k = 1, last \ s, if (moebius(k), my(t = T(k * s, m));
    for (b = 1, n, for (a = 1, n,
      total[a] += moebius(k) / k^(m + 1) * real(conj(chi[b, a]) * t[at(units[b]^k)]) / n))));
  print(q, ",", s, ",", -m, ",", strjoin([Str(round(10^60 * x)) | x <- total], " "));
}
print("q,s,j,sums");
forstep(s = 1, 21, 1/2, for (m = 1, if (frac(s), 2, depth), row(s, m)));
