cimport cython
from libc.stdint cimport int32_t

from spacy_kakariuke._engine.tokens.table cimport TokenTable
from spacy_kakariuke._engine.trees.table cimport TreeTable

ctypedef Py_ssize_t index

cdef index _WORD_COLUMNS, _WIDTH, _MARGIN, _DEP, _PLACE, _ARC


@cython.final
cdef class Sheet:
    cdef TreeTable trees
    cdef const index[:, ::1] words
    cdef index[::1] cells, tokens, bunsetsu, anchors
    cdef int32_t[::1] scores
    cdef index size, longest
    cdef bint has_tree

    cdef index get(self, index row, index column) noexcept
    cdef void set(self, index row, index column, index value) noexcept
    cdef void anchor(self, index word, index head, index other) noexcept
    @cython.locals(cell=index)
    cdef void clear(self, bint has_tree) noexcept
    @cython.locals(row=index, word=index, column=index, root=index, is_first=bint)
    cdef void append(self, index token, index bunsetsu) noexcept
    @cython.locals(token=index, low=index, high=index, middle=index)
    cdef index root_of(self, index bunsetsu) noexcept
