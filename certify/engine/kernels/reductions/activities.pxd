cdef Word _SHORT

cpdef check_activities(Workspace model)
cdef _make_bounds(Workspace model, i)
@cython.locals(needs_left=bint, needs_right=bint)
cdef _check(Workspace model, i)
@cython.locals(is_boxed=bint)
cdef bint _use_side(Workspace model, i, Word sign, slack) except -1
cdef _force(Workspace model, i, Word sign)
