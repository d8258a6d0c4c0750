cimport cython

from spacy_kakariuke._engine.tokens.table cimport TokenTable

ctypedef Py_ssize_t index


@cython.final
cdef class BunsetsuTable:
    cdef readonly TokenTable tokens
    cdef object rows
    cdef index[::1] word_bounds, root_words, bounds, firsts, roots, lasts
    cdef readonly index size, sentences
    cdef readonly list text_bounds

    cdef void lay_out(self, index[:, ::1] rows)
    @cython.locals(tokens=TokenTable, count=index, sentences=index, word=index, blank=index, leading=index,
                   token=index, waiting=index, last=index, text=index, text_start=index, is_first=bint)
    cdef void fill(self, const index[:, ::1] marks)
    cpdef index start(self, index bunsetsu)
    cpdef index end(self, index bunsetsu)
