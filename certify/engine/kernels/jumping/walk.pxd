cdef double _TOLERANCE, _PARTIAL_CREDIT
cdef Word _SAMPLE, _TABU


@cython.final
cdef class Walk:
    cdef Words _row_starts, _row_variables, _column_starts, _column_rows, _is_integer
    cdef Words _violated, _positions, _rises_from, _falls_from
    cdef Doubles _row_entries, _column_entries, _lower, _upper, _excesses, _weights
    cdef readonly Doubles point
    cdef readonly Word violations, visits
    cdef Word _step, _random, _best
    cdef double _best_change, _best_gain

    cpdef bint run(self, Word most_visits) except -1
    cpdef int tighten(self, Word row, double excess) except -1
    @cython.locals(total=double)
    cpdef double activity(self, Word row) noexcept
    cdef Word _try_row(self, Word row) except -1
    cdef double _jump(self, Word j, double change) except? -1
    cdef double _gain(self, Word j, double change) noexcept
    cdef int _move(self, Word j, double change) except -1
    cdef inline void _file(self, Word row) noexcept
    cdef Word _draw(self, Word count) except -1
