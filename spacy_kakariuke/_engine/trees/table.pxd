cimport cython

from spacy_kakariuke._core.lexicon cimport Entry
from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.tokens.table cimport TokenTable

ctypedef Py_ssize_t index

cdef list _RELATIONS

cpdef spelling_of(Entry entry)


@cython.final
cdef class TreeTable:
    cdef readonly BunsetsuTable table
    cdef readonly TokenTable tokens
    cdef const index[::1] heads, labels
    cdef const index[:, ::1] arcs
    cdef const double[::1] probabilities
    cdef readonly bint has_probabilities
    cdef readonly object token_arcs
    cdef list scores
    cdef dict searched

    cpdef tuple outcome(self, index sentence)
    @cython.locals(table=BunsetsuTable, sentence=index, start=index, number=index, offset=index, of_text=list)
    cpdef void wrap(self, make, analysis, list found)
    @cython.locals(table=BunsetsuTable, first=index, end=index, offset=index, origin=index, stop=index, bunsetsu=index)
    cpdef sentence(self, index number, index text, bint with_morphemes=*, bint whole=*)
    @cython.locals(head=index, label=tuple)
    cdef chunk(self, index bunsetsu, index first, index origin)
    @cython.locals(entry=Entry, table=BunsetsuTable, lowest=index, count=index, token=index, bunsetsu=index)
    cdef list morphemes(self, index first, index end, index origin)
