"""The paper's own number theory, against FLINT's."""

from flint import fmpz

from mertens.paper.integers import mu, phi, prime_divisors, primes_up_to


def test_the_primes_up_to_each_limit_are_those_of_flint():
    for limit in range(40):
        assert primes_up_to(limit) == [n for n in range(limit + 1) if fmpz(n).is_prime()]


def test_the_prime_divisors_phi_and_mu_are_those_of_flint():
    for n in range(1, 250):
        exact = fmpz(n)
        assert prime_divisors(n) == sorted(int(p) for p, _ in exact.factor())
        assert (phi(n), mu(n)) == (exact.euler_phi(), exact.moebius_mu()), n
