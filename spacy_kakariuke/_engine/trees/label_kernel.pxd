cimport cython

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.tokens.table cimport TokenTable

ctypedef Py_ssize_t index

cdef index CONTENT_LABEL, LABEL_AFTER_NOUN, FUNCTION_LABEL, CATEGORY, IS_PREDICATE, ENDING, TAKES_FIXED


@cython.final
cdef class Deps:
    cdef const index[:, :, :, ::1] plain
    cdef const index[:, ::1] named, is_nominal
    cdef index root, space, fixed, aux


@cython.final
cdef class LabelKernel:
    cdef BunsetsuTable bunsetsu
    cdef TokenTable tokens
    cdef const index[:, ::1] traits
    cdef Deps deps
    cdef index shown, blank

    cdef inline index trait(self, index token, index column) noexcept
    cdef index is_predicate(self, index bunsetsu) noexcept
    cdef index ending(self, index bunsetsu) noexcept
    cpdef index arc_dep(self, index bunsetsu, index head, index relation) noexcept
    @cython.locals(before=index, after_noun=bint, is_subsidiary=bint)
    cdef index inner_dep(self, index token, index root) noexcept
    @cython.locals(table=BunsetsuTable, bunsetsu=index, root=index, token=index)
    cpdef void attach(self, const index[::1] heads, const index[::1] relations, index[:, ::1] out)
