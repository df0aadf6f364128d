\\ Writes class_sums.csv:  gp -q -s 2G ../../../benchmarks/peers/class_sums.gp < class_sums.gp
print("q,s,j,a,value");
{
foreach([[1, 1, 0], [1, 1, 3], [1, 3/2, 2], [4, 1, 1], [5, 1, 0], [5, 1, 1], [5, 1, 12], [5, 101/100, 0],
         [7, 21/10, 0], [7, 26/25, 1], [8, 2, 2], [12, 4/3, 1], [13, 1, 2], [21, 3/2, 0], [101, 1, 1]], c,
  foreach(class_sums(c[1], c[2], c[3], 60), r, print(c[1], ",", c[2], ",", c[3], ",", r[1], ",", cut(r[2], 60))));
}
