cdef double WHOLE, _VIOLATION
cdef Word _TURNS_PER_ROW


@cython.final
cdef class Box:
    cdef ScaledLp _lp
    cdef Words integral, _columns, _queue, _is_queued
    cdef readonly Words is_binding
    cdef Doubles _old_lowers, _old_uppers
    cdef Word size, _first, _queued

    @cython.locals(shrunk=Doubles, column=Word)
    cpdef object shrink(self, ends)
    cdef bint confine(self, Word column, double lower, double upper) except -1
    cdef void backtrack(self, Word size) noexcept
    @cython.locals(is_possible=bint, turns=Word)
    cdef bint propagate(self) except -1
    @cython.locals(place=Word)
    cdef inline void _wake(self, Word row) noexcept
    @cython.locals(
        low=double, high=double, least=double, most=double, widest=double, first=double,
        second=double, rise=double, fall=double, free=Word, last=Word,
    )
    cdef bint _visit(self, Word row) except -1
    @cython.locals(is_taken=bint, up=double, down=double)
    cdef bint _share_out(self, Word row, double rise, double fall) except -1


cdef double _floor(double value) noexcept
