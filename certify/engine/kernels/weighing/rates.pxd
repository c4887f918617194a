cdef double _LEAST_LOSS


@cython.final
cdef class Rates:
    cdef Word _reliable
    cdef Doubles _sums, _counts
    cdef double _total, _observations
    cdef readonly list scores, unreliable
    cdef readonly double least_loss

    cpdef int learn(self, Word variable, Word upwards, double loss_per_unit) except -1
    @cython.locals(fraction=double, rate=double)
    cpdef double loss(self, Word variable, Word upwards, double value) except? -1
    cpdef double score(self, double down, double up) except? -1
    @cython.locals(names=Words, values=Doubles, best=Word, most=double, k=Word, column=Word)
    cpdef Word rank(self, list columns, variables, point) except -1
    cdef inline double _average(self) except? -1
