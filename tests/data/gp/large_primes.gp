\\ Writes large_primes.csv:  gp -q -s 2G ../../../benchmarks/peers/class_sums.gp < large_primes.gp
\\ A row holds 10^60 times the sum of log(p)^j / p^s over p > 1000, for each coprime class in turn.
\\ At s = 1 it is the finite part. Beyond s = 21 the sums are below 10^-60.
default(realprecision, 100);
row(q, s, j) = {
  my(small = a -> vecsum([log(p)^j / p^s | p <- primes([2, 1000]), (p - a) % q == 0]));
  my(sums = [Str(round(10^60 * (r[2] - small(r[1])))) | r <- class_sums(q, s, j, 60)]);
  print(q, ",", s, ",", j, ",", strjoin(sums, " "));
}
print("q,s,j,sums");
foreach([20, 21, 24], q, forstep(s = 1, 21, 1/2, for(j = 0, 2, row(q, s, j))));
foreach([17, 23, 27, 63], q, for(s = 1, 21, row(q, s, 0)));
