@cython.locals(found=_Sum)
cpdef merge_parallel_columns(Workspace model)
@cython.locals(column=set)
cdef list _parallel_columns(Workspace model)


@cython.final
cdef class _Sum:
    cdef object _keeper
    cdef dict _form
    cdef list merges

    cdef relax(self, Workspace model)
