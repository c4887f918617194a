cdef quotient(value, divisor)


@cython.final
cdef class Origins:
    cdef list _sums, _lengths

    cdef add(self, a, first, b, second)
    cdef scaled(self, factor, origin)
    cdef length(self, Word origin)
    cdef dict opened(self, dict weights)
    cdef dict expand(self, dict weights)


cdef _add_weight(dict weights, list pending, origin, weight)
