cdef double FRACTIONAL, _SAFELY_BELOW


@cython.final
cdef class Columns:
    cdef Words _places, _integral
    cdef Doubles _ends
    cdef list _base, _codes, _values
    cdef object _denominator
    cdef readonly list exact, whole

    @cython.locals(same=Word, code=Word, column=Word, k=Word, stale=list)
    cpdef Word move(self, list codes, list values, list here, list news) except -1
    @cython.locals(values=Doubles, column=Word, value=double)
    cpdef list fractional(self, point)
    @cython.locals(count=Word, column=Word)
    cpdef Word count_free(self) noexcept
    @cython.locals(prices=Doubles, sides=Doubles, integral=Words, column=Word, is_open=bint, width=double)
    cpdef list held(self, costs, ends, double allowance, bint continuous)
    cdef int _set(self, Word code, end) except -1


cdef bint _is_same(first, second) except -1
