cdef Word _VISITS_PER_SKETCH


@cython.final
cdef class Sketch:
    cdef Words columns
    cdef Doubles entries
    cdef readonly double excess, side, squares, inner_squares
    cdef readonly Word terms
    cdef readonly object recipe

    @cython.locals(values=Doubles)
    cpdef int measure_at(self, point) except -1
    cdef void _measure(self, Snapshot snapshot) noexcept


@cython.final
cdef class Selection:
    cdef Snapshot _snapshot
    cdef double _squared_cosine
    cdef Words _heads, _links, _owners
    cdef readonly Words columns, starts
    cdef readonly Doubles entries, sides
    cdef Doubles _squares, _products
    cdef readonly Word count
    cdef Word _used

    cpdef bint admits(self, Sketch sketch) noexcept
    cpdef void add(self, Sketch sketch) noexcept


@cython.locals(sketch=Sketch)
cpdef Sketch sketch_of(Snapshot snapshot, list columns, list entries, double side)
