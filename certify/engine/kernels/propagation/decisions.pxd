cdef Word _respecting(Word value, Word code, Word end) noexcept


@cython.final
cdef class Decisions:
    cdef Trail _trail
    cdef Ranking ranking
    cdef public bint follows_targets
    cdef public Word longest_descent
    cdef Words values, targets
    cdef Words _is_ranked, _conflicts, _pivots
    cdef Stack _to_fix
    cdef Word _fixed

    cpdef int fit_columns(self) except -1
    cpdef void prefer(self, Word column, Word value) noexcept
    cpdef void rank(self, Word column) noexcept
    cpdef int require(self, Word column, Word way) except -1
    cpdef tuple history(self, Word column)
    cdef inline void note_conflict(self, Word code, Word end) noexcept
    cdef void note_descent(self, Word length) noexcept
    cdef void release(self, Word start) noexcept
    cdef bint decide(self) except -1
    cdef int _split(self, Word column, Word pivot, Word way) except -1
