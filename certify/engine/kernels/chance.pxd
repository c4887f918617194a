cdef Word RANDOM_MODULUS, _RANDOM_FACTOR

cdef Word next_random(Word last) except -1
