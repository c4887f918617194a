@cython.final
cdef class Solved:
    cdef object _variable, _pivot, _side
    cdef dict _rest

    cpdef undo(self, list point)


@cython.final
cdef class Postsolve:
    cdef list values, eliminated, slides


cdef _value(dict form, list point)
