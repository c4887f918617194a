cdef Word _LONGEST_CUT
cdef double _WIDEST_RATIO


@cython.final
cdef class Paths:
    cdef Rounder _rounder
    cdef Snapshot _snapshot
    cdef Word _first_cut, _random
    cdef bint _is_mixing
    cdef Mixer _mixer, _opposite_mixer
    cdef set _seen
    cdef Words _keys, _loose, _is_loose, _heads, _links, _rows
    cdef Doubles _entries

    cpdef int search(self, Word longest, Word most_cuts, Word visits) except -1
    @cython.locals(cuts=Word, key=Word)
    cdef int _follow(self, Word start, Word longest, Word most_cuts) except -1
    @cython.locals(best=Word, pivot=Word, most=double, weight=double)
    cdef Word _extend(self, Word start) except -2
    @cython.locals(best=Word, link=Word, least=double, weight=double, cost=double)
    cdef Word _best_link(self, Word column, double unit) except -1
    @cython.locals(link=Word)
    cdef int _index(self) except -1
    cdef inline bint _is_tight(self, Word row) noexcept
    cdef inline Word _next_random(self) except -1
