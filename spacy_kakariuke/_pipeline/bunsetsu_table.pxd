cimport cython

from spacy_kakariuke._pipeline.token_table cimport TokenTable

ctypedef Py_ssize_t index

cdef list _KEYS, _NOTES


@cython.final
cdef class BunsetsuTable:
    cdef TokenTable tokens
    cdef object rows
    cdef index[::1] word_bounds, root_words, bounds, firsts, roots, lasts
    cdef readonly index size, sentences
    cdef readonly list doc_bounds

    cdef void lay_out(self, index[:, ::1] rows)
    @cython.locals(tokens=TokenTable, count=index, sentences=index, word=index, blank=index, token=index)
    cdef void fill(self, const index[:, ::1] marks)
    cpdef index start(self, index bunsetsu)
    @cython.locals(tokens=TokenTable, offset=index, first=index, end=index, bunsetsu=index, user_data=object)
    cpdef void note_bunsetsu(self, docs)
    @cython.locals(sentence=index, offset=index, first=index, end=index, bunsetsu=index)
    cpdef void note_trees(self, docs, list of_sentences, list probabilities)
