cdef double _PERTURBATION, _GOLDEN
cdef Word _MOST_SETBACKS, _UPDATES_BEFORE_PROBES


@cython.final
cdef class Simplex:
    cdef readonly ScaledLp lp
    cdef readonly Vertex vertex
    cdef readonly DualMethod dual
    cdef readonly PrimalMethod primal
    cdef readonly Words statuses
    cdef readonly double value
    cdef readonly Doubles point, weights
    cdef bint _is_factorised, _is_priced
    cdef Vertex _kept

    cpdef Word solve(self, ends, double limit, Word pivots) except -1
    cdef Word resume(self, double limit, Word pivots) except -1
    cpdef double probe(self, Word column, double lower, double upper, double limit, Word pivots) except? -1
    cpdef bint factorise(self) except -1
    cpdef int isolate(self, Word row) except -1
    cdef bint _start(self) except -1
    @cython.locals(setbacks=Word)
    cdef Word _solve(self, double limit, Word stop) except -1
    cdef Word _clean_up(self, Word pivots) except -1
    cdef int _restore_costs(self) except -1
    cdef void _keep_sides(self) noexcept
    @cython.locals(direction=Word)
    cdef void _settle(self) noexcept
    @cython.locals(whole=Word)
    cdef void _perturb(self) noexcept
    cdef bint _is_beaten(self, double limit) except -1
    cdef int _report_optimum(self) except -1
    cdef int _report_weights(self, double factor) except -1
    cdef void _note_statuses(self) noexcept
    cdef void _take_statuses(self, Words statuses) noexcept
    cdef void _take_norms(self, Doubles norms) noexcept


cdef void _copy(Vertex source, Vertex target) noexcept
