cdef Word _LARGEST_NUCLEUS
cdef double _LEAST_PIVOT, _THRESHOLD


@cython.final
cdef class Factoriser:
    cdef ScaledLp _lp
    cdef Factors _factors
    cdef Words _heads, _is_basic, _column_counts, _row_counts, _queue
    cdef Words _rows, _columns, _numbers
    cdef Word _height, _width
    cdef Doubles _dense

    @cython.locals(is_done=bint)
    cdef bint factorise(self) except -1
    @cython.locals(is_open=bint, count=Word, queued=Word, column=Word, row=Word)
    cdef int _peel_columns(self) except -1
    @cython.locals(is_open=bint, queued=Word, column=Word, row=Word)
    cdef int _peel_rows(self) except -1
    cdef int _give_slack(self, Word row) except -1
    @cython.locals(pivot=double)
    cdef int _write_column(self, Word row) except -1
    cdef bint _gather(self) except -1
    cdef int _eliminate(self) except -1
    cdef Word _sparsest_column(self) noexcept
    @cython.locals(is_sparser=bint, largest=double)
    cdef Word _pivot_row(self, Word j) noexcept
    @cython.locals(dense=Doubles)
    cdef int _pivot(self, Word row, Word column) except -1
    cdef int _write_upper(self, Word row, Word j) except -1
