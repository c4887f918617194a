cdef double _LARGEST_REACH, _MISSING


@cython.locals(values=Doubles, entries=Doubles, largest=double, row=Word)
cpdef double largest_term(weights, sizes) except? -1


@cython.final
cdef class Weigher:
    cdef Words _starts, _columns, _entries, _variables, _names, _rows
    cdef Doubles _sizes, _sides
    cdef list _whole_sides
    cdef readonly Words quantities, multipliers, costs
    cdef readonly Word count, visits

    cpdef bint combine(self, weights, double factor, double weight) except -1
    @cython.locals(total=object, side=object)
    cpdef object total_of_rows(self)
    @cython.locals(total=object, end=object, cost=Word)
    cpdef object total_of_columns(self, list ends)
    @cython.locals(value=double, reach=double)
    cdef bint _round(self, Doubles weights, double factor, double weight) except -1
