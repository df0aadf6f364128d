\\ Writes tails.csv: T(chi, k) from lfun, by Conrey label, with the cutoff 30.
default(realprecision, 60);
print("q,label,k,real,imag");
{
foreach([[5,2],[5,4],[7,3],[12,1],[16,3],[40,3],[45,2],[63,11],[101,2]], v, for(k = 1, 3,
  my(G = znstar(v[1], 1), chi = znconreychar(G, v[2]));
  my(value = p -> if(gcd(p, v[1]) > 1, 0, exp(2 * Pi * I * chareval(G, chi, p))));
  my(L = exp(Euler) * eulerphi(v[1]) / v[1]);
  my(P = znchartoprimitive(G, chi));
  if(v[2] != 1 || k > 1, L = lfun(P, k);
    foreach(factor(v[1])[,1], p, if(P[1].mod % p,
      L *= 1 - exp(2 * Pi * I * chareval(P[1], P[2], p)) / p^k)));
  my(T = log(L * prod(i = 1, 10, 1 - value(prime(i)) / prime(i)^k)));
  printf("%d,%d,%d,%.50f,%.50f\n", v[1], v[2], k, real(T), imag(T))));
}
