cimport cython

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.context.mentions cimport Mentions

ctypedef Py_ssize_t index

cdef index BRACKET, CONJUNCT, MARK, SUFFIX


@cython.final
cdef class Speller:
    cdef Mentions mentions
    cdef BunsetsuTable table
    cdef const index[:, ::1] traits

    @cython.locals(word=index)
    cpdef bint is_plain(self, index own) noexcept
    cdef index content_end(self, index own) noexcept
    @cython.locals(word=index, after=index)
    cdef str spelled(self, index first, index end, index skipped)
    cpdef str lemma(self, index own)
    @cython.locals(first=index, has_brackets=index)
    cpdef str phrase(self, index own)
