cdef double _LEAST_GAIN


@cython.final
cdef class Graph:
    cdef Words _starts, _stops, _targets, _ends, _marks
    cdef Word _size

    cpdef bint knows(self, Word value) noexcept
    @cython.locals(code=Word, k=Word)
    cpdef int add(self, Word value, list codes, list ends) except -1
    @cython.locals(
        column_of=Words, value=Word, k=Word, usual=double, move=double, excess=double, sketch=Sketch
    )
    cpdef list implied_bounds(self, Snapshot snapshot, places, list values)
    @cython.locals(
        column_of=Words, order=Words, is_covered=Words, members=Words, columns=Words,
        entries=Doubles, seed=Word, k=Word, value=Word, excess=double, sketch=Sketch,
    )
    cpdef list cliques(self, Snapshot snapshot, places, list values)
    @cython.locals(size=Word, k=Word)
    cdef Word _grow(self, Words order, Word seed, Words members) noexcept
    cdef void _mark_excluded(self, Word value, Word size) noexcept
    cdef void _unmark(self, Word value) noexcept


cdef double _share(Snapshot snapshot, Word column, Word value) noexcept
