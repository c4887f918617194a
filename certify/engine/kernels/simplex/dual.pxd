cdef double _LEAST_NORM, _UNDERRATED, _SMALL_PIVOT


@cython.final
cdef class DualMethod:
    cdef Vertex _vertex
    cdef Words _candidates
    cdef Sparse _products
    cdef Word _passed, direction
    cdef readonly Word pivots

    cdef Word run(self, Word stop, double limit, bint may_wear) except -1
    @cython.locals(miss=double, most=double, best=Word)
    cdef Word _choose_row(self) except -2
    cdef bint _is_underrated(self, Word head) noexcept
    @cython.locals(largest=double, size=double, slope=double, reach=double)
    cdef Word _choose_column(self, Word head) except -2
    @cython.locals(count=Word)
    cdef Word _list_candidates(self) noexcept
    @cython.locals(own=double, room=double, size=double)
    cdef double _reach(self, Word start, Word stop) except -1
    @cython.locals(miss=double, size=double)
    cdef bint _is_ray(self, Word head) noexcept
    cdef void _flip_passed(self) noexcept
    cdef int _update_norms(self, Word row, Word entering) except -1
