cdef Word _LONGEST_IMPLYING_ROW

cdef bint can_slide(Workspace model, j, Word sign) except -1
cdef set sliding_candidates(Workspace model)
@cython.locals(shifts=Shifts)
cdef shift_to_bound(Workspace model, j, dict direction)
cdef bint can_make_tight(Workspace model, i, j) except -1
cdef make_tight(Workspace model, i, j, Word sign)
cpdef end_shifts(Workspace model)
cdef Shifts _clear_the_way(Workspace model, dict direction)
