cdef Word _MOST_TRIALS, _MOST_OTHER_TERMS, _LONGEST_CHAIN

cpdef drop_dominated_rows(Workspace model)


@cython.final
cdef class _Chain:
    cdef Workspace _model
    cdef list _rows
    cdef Word _trials

    cdef bint implies(self, dict form, room, Word most_endless) except -1
    @cython.locals(other=dict)
    cdef bint _goes_on(self, dict form, room, Word endless, j, k) except -1
