cdef Word _MOST_FILL, _MOST_FILL_FOR_FLOWS

cpdef substitute(Workspace model)
cpdef substitute_flows(Workspace model)
cdef _use_equations(Workspace model, reader, bint of_flows)
cdef bint _is_a_balance(Workspace model, i) except -1
@cython.locals(form=dict)
cdef list solvable(Workspace model, i)
@cython.locals(form=dict, is_pair=bint, is_free=bint, longest=Word, length=Word)
cdef _use_equation(Workspace model, i, bint of_flows)
cdef bint _needs(Workspace model, i, j, Word sign) except -1
cdef bint _stays_small(Workspace model, dict form, j) except -1
@cython.locals(largest=object)
cdef _largest(dict form)
