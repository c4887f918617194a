cdef class Matrix:
    cdef readonly list integer, lower, upper, left, right, profits, least, most
    cdef readonly dict rows, columns
    cdef public object offset
    cdef public Word work
    cdef bint is_pure
    cdef Words _endless_below, _endless_above
    cdef list _row_log, _column_log
    cdef dict _rows_read, _columns_read

    cpdef list changed_rows(self, reader)
    cdef list changed_columns(self, reader)
    cdef touch_row(self, i)
    cdef touch_columns(self, columns)
    cpdef bound(self, Word j, sign)
    cdef side(self, Word i, sign)
    cdef Word endless(self, Word i, Word sign) noexcept
    cdef bint is_one_sided(self, Word i) except -1
    cpdef bint is_integral(self, dict form) except -1
    @cython.locals(is_upper=bint, endless=Word)
    cdef bint implies(self, i, j, Word sign) except -1
    @cython.locals(column=set, may_imply=bint)
    cdef implying_row(self, j, Word sign, double longest)
    cdef bint is_free(self, j, Word sign, double longest) except -1
    cdef list locks(self, j, Word sign)
    cdef set_bound(self, j, Word sign, value)
    cdef set_side(self, i, Word sign, value)
    @cython.locals(i=object)
    cdef append_row(self, dict form, left, right)
    @cython.locals(form=dict)
    cdef dict remove_row(self, i)
    @cython.locals(column=set)
    cdef remove_column(self, j, value)
    @cython.locals(row=dict)
    cdef add_to_row(self, i, factor, dict form, side)
    @cython.locals(form=dict)
    cdef scale_row(self, i, top, bottom)
    @cython.locals(column=set)
    cdef _count_column(self, j, Word times)
    cdef int _count(self, Word i, Word j, a, Word times) except -1


cdef _finite(end)
@cython.locals(seen=bytearray, entry=Word)
cdef list _still_there(list log, Word start, dict present, Word count)
