cdef Word _PIVOTS_AT_ONCE, _FAILURES_PER_PLUNGE
cdef double _LEAST_RATE, _UP_FROM


@cython.final
cdef class Scout:
    cdef Simplex _simplex
    cdef Box _box
    cdef readonly Doubles best
    cdef readonly Word solutions, nodes, waiting
    cdef public double limit, step
    cdef Words _parents, _depths, _codes, _open, _way, _marks, _missing
    cdef Doubles _guide, _ends, _distances, _values, _estimates, _losses, _counts
    cdef Word _depth, _failures
    cdef bint _is_unfinished
    cdef double _total_loss, _total_count, _expected_loss

    @cython.locals(stop=Word)
    cpdef bint run(self, Word visits) except -1
    @cython.locals(place=Word, k=Word)
    cdef Word _take(self) noexcept
    cdef bint _expand(self, Word node) except -1
    @cython.locals(is_possible=bint, count=Word, end=double)
    cdef bint _enter(self, Word node) except -1
    @cython.locals(loss=double)
    cdef int _learn(self, Word node, double value) except -1
    @cython.locals(average=double)
    cdef inline double _rate(self, Word code) except -1
    @cython.locals(best=Word, most=double, fraction=double, down=double, up=double)
    cdef Word _choose(self) except -2
    cdef void _keep_point(self) noexcept
    @cython.locals(is_held=bint, room=double, cost=double, value=double, k=Word)
    cdef int _fix_by_costs(self) except -1
    @cython.locals(is_up_first=bint, turn=Word, below=double, down=double, up=double, estimate=double)
    cdef int _split(self, Word node, Word column) except -1
    cdef void _add(self, Word parent, Word code, double end, double distance, double estimate) noexcept
