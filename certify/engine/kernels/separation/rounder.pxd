cdef double _NOISE, _LEAST_FRACTION, _LEAST_NOISY_FRACTION, _HALF_OPEN


@cython.final
cdef class Rounder:
    cdef readonly Snapshot snapshot
    cdef Word _most_terms
    cdef Sum sum, bounded, form
    cdef Trial trial
    cdef Words _signs
    cdef bint _has_choices, _differs, _as_flows
    cdef double _demand
    cdef list sketches

    @cython.locals(found=bint)
    cdef bint round(self, Word modulus) except -1
    cdef void _add_weighted(self, Doubles weights) noexcept
    @cython.locals(found=bint)
    cdef bint _round_signed(self, Word sign, Word modulus) except -1
    cdef double _demand_of(self, Word sign) noexcept
    cdef inline bint _is_arc(self, Word place) noexcept
    cdef inline bint _is_better_turned(self, Word arc, bint is_upper, double flow) noexcept
    cdef bint measure_as_cut_set(self, Word sign) except -1
    cdef void add_term(self, Word place, double weight) noexcept
    @cython.locals(columns=Words, entries=Doubles, sketch=Sketch)
    cdef Sketch collect(self, double excess)
    @cython.locals(is_possible=bint, k=Word)
    cdef bint _measure(self, Word sign, Word modulus) except -1
    cdef bint _search(self, Word sign, Word modulus) except -1
    @cython.locals(is_upper=bint)
    cdef void _bound_continuous(self, Word column) except *
    cdef int _bound_integer(self, Word column) except -1
    cdef inline double _gap(self, Word code) noexcept
    cdef int _substitute(self, Word column, bint is_upper) except -1
    @cython.locals(sketch=Sketch)
    cdef bint _sketch(self) except -1
    cdef Word _clean_form(self) noexcept
    cdef tuple recipe(self)
