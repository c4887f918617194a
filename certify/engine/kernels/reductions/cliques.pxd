cdef Word _MEMBERS_PER_WORK

@cython.locals(graph=_Exclusions)
cpdef merge_cliques(Workspace model)
cdef dict _packings(Workspace model, list rows)
@cython.locals(form=dict)
cdef _packing(Workspace model, i)


@cython.final
cdef class _Exclusions:
    cdef Workspace _model
    cdef dict _packings, _rows_of, _near
    cdef Word _limit

    cdef _spend(self, Word members)
    cdef _excluded(self, literal)
    cdef _only_clique(self, packing)
    cdef list _packings_within(self, clique)
