@cython.final
cdef class Factors:
    cdef ScaledLp _lp
    cdef Doubles given, _row_entries, _waiting
    cdef Etas lower, upper, updates
    cdef Words _slots, _first_slots, _row_starts, _targets
    cdef Sparse _spike, _leaving

    cdef void clear(self) noexcept
    @cython.locals(starts=Words)
    cdef int index(self) except -1
    cdef inline Word added_entries(self) noexcept
    @cython.locals(given=Doubles, visits=Word, value=double)
    cdef void solve(self, Sparse result, bint is_entering) noexcept
    @cython.locals(values=Doubles, visits=Word, value=double)
    cdef void solve_transposed(self, Sparse result, Word leaving) noexcept
    cdef int update(self, Word row, double pivot) except -1
    cdef void take_back(self, Word count) noexcept
    @cython.locals(given=Doubles, visits=Word, value=double)
    cdef void _solve_upper_transposed(self, Sparse result, Word first) noexcept
