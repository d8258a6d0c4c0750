cimport cython

from spacy_kakariuke._core.lexicon cimport Entry
from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.tokens.table cimport TokenTable

ctypedef Py_ssize_t index
ctypedef Py_ssize_t[:, ::1] pairs


@cython.final
cdef class WordTable:
    cdef TokenTable table
    cdef object arrays
    cdef index[::1] tokens, ids, bounds
    cdef readonly index size, rows

    cdef void lay_out(self, index[:, ::1] arrays)
    cdef void add(self, index token) noexcept
    cdef void end_row(self) noexcept
    @cython.locals(table=TokenTable, entry=Entry, shown=index, in_aside=index, blank=index, sentence=index,
                   token=index, state=index, is_spaced=bint)
    cdef void list_sentences(self, variant)
    @cython.locals(token=index, hidden=index)
    cdef void list_hashtag(self, index start, index end)
    cpdef index start(self, index word)
    @cython.locals(text=str, start=index, end=index, position=index)
    cpdef index end(self, index word)
    @cython.locals(places=pairs, word=index)
    cpdef characters(self)
    @cython.locals(found=list, text=str, row=index, depth=index, blamed=index, word=index, start=index)
    cpdef list lone_brackets(self, const index[:, ::1] spans)
    cdef bint follows_sign(self, index word)
    @cython.locals(first=index, is_free=bint, notes=list,
                   sentence=index, owner=index, row=index, token=index, origin=index, start=index, end=index)
    cpdef list notes(self, BunsetsuTable bunsetsu, const index[:, ::1] spans, list types)
