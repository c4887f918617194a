@cython.final
cdef class Stage:
    cdef Origins origins
    cdef object variables, objective
    cdef list earlier_rows, bounds
    cdef dict earlier_objective
    cdef readonly dict meanings


@cython.final
cdef class _Lifting:
    cdef object _problem
    cdef list _stages, _forms, _weights
    cdef Word _credit

    @cython.locals(stage=Stage)
    cpdef add(self, Word number, dict weights, bint is_first)
    @cython.locals(stage=Stage, needed=object)
    cpdef explain_bounds(self, Word number)
    @cython.locals(total=object)
    cpdef result(self)
    cdef dict _opened(self, Stage stage, dict weights)


cdef _add_multiple(dict total, factor, dict weights)
