cimport cython

from spacy_kakariuke._formats.knp.columns cimport Columns

ctypedef Py_ssize_t index


@cython.final
@cython.no_gc
cdef class Phrase:
    cdef public index number, first, end, root, head, role
    cdef public object form
    cdef public str name, type, kind, link, rels, tags

cdef _kind(sentence, chunk, form, bint has_cases)
cdef str _link(chunk, Phrase phrase)


@cython.final
cdef class Layout:
    cdef readonly object sentence, left_out
    cdef readonly Columns words
    cdef readonly str id
    cdef readonly list chunks, wholes, phrases, mains, lasts

    @cython.locals(whole=Phrase, phrase=Phrase)
    cdef _divide(self)
    @cython.locals(last=Phrase, main=Phrase)
    cdef _add(self, chunk, Phrase whole, list own)
    cpdef str target(self, Phrase phrase)
