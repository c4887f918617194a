cdef Word _MOST_UPDATES, _SOLVES_PER_PIVOT, _SPARSE_ROW
cdef Word OPTIMAL, INFEASIBLE, BEATEN, UNFINISHED, WORN, FAILED
cdef double DUAL_TOLERANCE, PRIMAL_TOLERANCE, LEAST_ENTRY, RELATIVE_NOISE, _DISAGREEMENT


@cython.final
cdef class Vertex:
    cdef readonly ScaledLp lp
    cdef readonly Words heads, is_basic, directions
    cdef readonly Doubles norms
    cdef Words movable, in_row
    cdef Doubles values, costs, reduced, misses, tableau_row
    cdef Sparse column, inverse_row, _sum
    cdef Word movables, _movable_entries, row_length, credit
    cdef Factors factors
    cdef Factoriser _factoriser
    cdef double objective, dual_error

    @cython.locals(is_done=bint)
    cdef bint factorise(self) except -1
    cdef inline bint is_worn(self) noexcept
    cdef void list_movable(self) noexcept
    cdef inline void rest(self, Word variable, Word direction) noexcept
    cdef inline double wrongness(self, Word variable) noexcept
    cdef inline void shift(self, Word variable, double amount) noexcept
    cdef void compute_values(self) noexcept
    cdef int compute_reduced(self) except -1
    cdef void compute_inverse_row(self, Word row) noexcept
    @cython.locals(rows=Words, values=Doubles, weights=Doubles, is_by_rows=bint, entries=Word)
    cdef void compute_tableau_row(self) noexcept
    @cython.locals(is_missed=bint)
    cdef inline void measure(self, Word row) noexcept
    cdef void compute_column(self, Word variable) noexcept
    cdef inline bint agrees(self, Word row, Word entering) noexcept
    cdef void move(self, double step) noexcept
    cdef int exchange(self, Word row, Word entering, Word direction) except -1
    cdef inline void _list(self, Word variable, double entry) noexcept
    cdef void _list_sparse_sum(self) noexcept
    @cython.locals(sums=Doubles, columns=Words, values=Doubles)
    cdef void _multiply_by_rows(self) noexcept
