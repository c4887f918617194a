cdef double _LOSS_PER_GAIN


@cython.final
cdef class Rates:
    cdef Word _reliable
    cdef Doubles _sums, _counts, _gains, _splits
    cdef double _total, _observations
    cdef readonly list scores, unreliable
    cdef readonly double least_loss

    cpdef int learn(self, Word variable, Word upwards, double loss_per_unit) except -1
    cpdef tuple known(self, Word variable, Word upwards)
    @cython.locals(fraction=double, rate=double)
    cpdef double loss(self, Word variable, Word upwards, double value) except? -1
    cpdef int note_gains(self, Word variable, Word upwards, Word ends) except -1
    cpdef double score(self, Word variable, double down, double up) except? -1
    @cython.locals(names=Words, values=Doubles, best=Word, most=double, k=Word, column=Word)
    cpdef Word rank(self, list columns, variables, point) except -1
    cdef inline double _least(self, Word code) except? -1
    cdef inline double _average(self) except? -1
