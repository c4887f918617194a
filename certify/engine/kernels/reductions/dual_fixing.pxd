cpdef fix_by_locks(Workspace model)
cdef bint _slides(Workspace model, j, Word sign) except -1
cpdef drop_unhindered(Workspace model)
