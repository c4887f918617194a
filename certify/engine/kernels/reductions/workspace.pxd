cdef Word _LONGEST_SHARED_ORIGIN, _WORK_BETWEEN_TICKS


@cython.final
cdef class Shifts:
    cdef list forgotten
    cdef set mixed_rows


@cython.final
cdef class Workspace(Matrix):
    cdef readonly object search, solve, unit
    cdef readonly Transcript proof
    cdef readonly Postsolve postsolve
    cdef readonly Stage stage
    cdef readonly list origin, stages
    cdef readonly dict objective_origin
    cdef public Word changes
    cdef Shifts shifts
    cdef Word _changes_before_stage, _next_tick, _first_size, _first_nonzeros, _most_work

    cpdef tick(self)
    cpdef dict drop_row(self, i)
    cpdef add_row(self, dict form, origin, left, right)
    cdef drop_side(self, i, Word sign)
    cpdef fix(self, j, value)
    cpdef note_bound(self, j, Word sign, value)
    cdef prove_bound(self, j, Word sign, value, i)
    cdef narrow(self, i, Word sign, slack)
    @cython.locals(form=dict)
    cdef divide(self, i)
    cdef scale(self, i, top, bottom)
    @cython.locals(form=dict)
    cpdef take_out_of_objective(self, j, i)
    @cython.locals(form=dict, is_kept=bint, is_shared=bint)
    cpdef eliminate(self, j, i, bint needs_lower, bint needs_upper)
    cdef _round_sides(self, i)
    cdef _round(self, i, list sides, rounded)
    cdef _require_room(self, i)
