cdef Word _RIVALS, _CREDIT_PER_SUCCESS


@cython.final
cdef class _Move:
    cdef object variable, size
    cdef Word sign
    cdef dict loads


@cython.locals(search=_Comparison)
cpdef fix_dominated_columns(Workspace model)
@cython.locals(column=list, form=dict)
cdef list _groups(Workspace model, list towards)


@cython.final
cdef class _Comparison:
    cdef Workspace _model
    cdef list _towards
    cdef Word _limit

    @cython.locals(move=_Move)
    cdef thin_out(self, dict sizes, list ways, bint share_a_row)
    cdef list _ranked(self, dict sizes, list ways)
    @cython.locals(column=set)
    cdef dict _loads(self, j, sign)
    @cython.locals(tried=Word)
    cdef bint _is_replaced(self, _Move move, list loaded, dict rivals) except -1
    cdef bint _replaces(self, _Move rival, _Move move) except -1
