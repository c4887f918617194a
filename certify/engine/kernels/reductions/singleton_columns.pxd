@cython.locals(column=set)
cpdef remove_singleton_columns(Workspace model)
cdef drop_with_rows(Workspace model, j)
cdef _remove_slack(Workspace model, j, i)
