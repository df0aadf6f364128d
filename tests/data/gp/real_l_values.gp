\\ gp -q -s 1G real_l_values.gp > real_l_values.csv
\\ The coefficient of h^j in L(s + h, chi), for the character of a fundamental discriminant d.
default(realprecision, 50);
print("d,s,j,value");
{
foreach([-40003, 40001, -40004, 40012, -40024, 40024, -255255], d,
  if (!isfundamental(d), error(d));
  foreach([[1, 0], [1, 2], [4/3, 0], [3/2, 1], [2, 0], [7, 0]], pair,
    my([s, j] = pair);
    printf("%d,%s,%d,%.40f\n", d, s, j, real(lfun(d, s, j)) / j!)));
}
quit
