@cython.final
cdef class Transcript:
    cdef readonly list steps, numbers, pieces
    cdef public object author
    cdef Origins origins
    cdef object objective, quantities, _variables, _stages
    cdef dict _last_step
    cdef Word _start

    cdef narrow(self, dict weights)
    cpdef define(self, dict form)
    cpdef claim(self, quantity, sign, value)
    cdef bound(self, dict weights)
    cdef shift(self, dict direction, quantity)
    cdef forget(self, j, sign)
    cdef _extend(self, rule, field, entry)
    cdef _combination(self, dict weights)
    cdef _budget(self, dict weights)
    cdef _renumbered(self, dict form)


cdef list _encode_ends(list ends)
