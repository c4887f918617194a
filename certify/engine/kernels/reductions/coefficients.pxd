cpdef tighten_coefficients(Workspace model)
cdef bint _is_a_clause_in_disguise(dict form, excess) except -1
cdef _replace(Workspace model, i, Word sign, excess, found)
