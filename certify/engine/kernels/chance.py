"""Park and Miller's random numbers, which are the same compiled or not."""

RANDOM_MODULUS = 2**31 - 1

_RANDOM_FACTOR = 48271  # so products stay below 2⁴⁷


def next_random(last: int) -> int:
    """Both are positive, and below the modulus."""
    return last * _RANDOM_FACTOR % RANDOM_MODULUS
