@cython.locals(column=set)
cpdef remove_singleton_columns(Workspace model)
cdef drop_with_rows(Workspace model, j)
cdef _remove_slack(Workspace model, j, i)
cdef bint _is_the_only_continuous(Workspace model, j, i) except -1
