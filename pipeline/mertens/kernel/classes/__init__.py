"""The class sums: n^-s summed over the integers n of each residue class."""
