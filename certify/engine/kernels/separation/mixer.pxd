cdef double _LEAST_SHORTFALL


@cython.final
cdef class Mixer:
    cdef Rounder _rounder
    cdef Snapshot _snapshot
    cdef Word _sign, _size
    cdef Words _codes
    cdef Doubles _supplies, _rises, _slacks
    cdef double _demand, _shortfall
    cdef list _recipes

    cdef int clear(self) except -1
    cdef void add(self) except *
    @cython.locals(total=double)
    cdef double _opening(self) noexcept
    cdef inline bint _is_integer(self, Word place) noexcept
    cdef double _weight(self, Word code) noexcept
    @cython.locals(excess=double, sketch=Sketch)
    cdef void _sketch(self) except *
