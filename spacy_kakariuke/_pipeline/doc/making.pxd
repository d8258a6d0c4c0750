cimport cython
from libc.stdint cimport uint64_t

from spacy_kakariuke._core.lexicon cimport Entry
from spacy_kakariuke._engine.tokens.table cimport TokenTable


# None is part of a cycle, and the collector would otherwise visit all of them.
@cython.final
@cython.no_gc
cdef class Attributes:
    cdef str tag
    cdef object orth, morph
    cdef uint64_t tag_hash, lemma, norm
    cdef dict pos_before


@cython.locals(entry=Entry, first=Py_ssize_t, end=Py_ssize_t, token=Py_ssize_t, tokens=list, spaces=list,
               found=Attributes)
cpdef make_doc(vocab, TokenTable table, Py_ssize_t text, cache)

@cython.locals(own=Attributes, token=Py_ssize_t)
cdef _doc(vocab, list tokens, list spaces)

@cython.locals(own=Attributes, following=Attributes, decided=uint64_t, token=Py_ssize_t)
cdef list _fill(list tokens, uint64_t[:, :] out)
