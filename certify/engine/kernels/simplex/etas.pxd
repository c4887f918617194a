cdef double NEGLIGIBLE


@cython.final
cdef class Sparse:
    cdef Doubles values
    cdef Words places
    cdef Word count

    cdef inline void clear(self) noexcept
    cdef inline void put(self, Word place, double value) noexcept
    cdef inline void add(self, Word place, double amount) noexcept
    @cython.locals(count=Word)
    cdef void tidy(self) noexcept


@cython.final
cdef class Etas:
    cdef Words pivots, starts, rows
    cdef Doubles inverses, entries
    cdef Word count, size

    cdef void truncate(self, Word count) noexcept
    cdef inline int push(self, Word row, double entry) except -1
    cdef int close(self, Word row, double inverse) except -1
    cdef int close_unless_empty(self, Word row) except -1
    cdef inline Word subtract(self, Word eta, double times, Doubles vector) noexcept
    @cython.locals(even=double, odd=double, k=Word, stop=Word)
    cdef inline double product(self, Word eta, Doubles vector) noexcept


@cython.locals(longer=Doubles)
cdef Doubles lengthened(Doubles old, Word length)
