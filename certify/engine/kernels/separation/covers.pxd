cdef Word LARGEST_COUNT


@cython.final
cdef class Covers:
    cdef Snapshot _snapshot
    cdef Doubles _weights, _taken, _sums
    cdef Words _counts
    cdef list _sketches

    @cython.locals(room=double, least=double, value=double)
    cdef void _try_side(self, Word row, Word sign) except *
    @cython.locals(column=Word, k=Word)
    cdef list _minimal_cover(self, list items, double room)
    @cython.locals(column=Word, k=Word, terms=Word, total=double, excess=double)
    cdef int _lift(self, Word row, Word sign, list cover) except -1
    @cython.locals(columns=Words, entries=Doubles)
    cdef Sketch _sketch(self, Word row, Word sign, Word terms, double excess)
