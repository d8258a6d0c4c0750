cimport cython
from libc.stdint cimport uint32_t

from spacy_kakariuke._core.lexicon cimport Entry, Lexicon

cdef uint32_t _UNKNOWN, _NO_WORD
cdef object _end_of, _id_of, _new_tuple

@cython.locals(norm=str, lemma=str, grammar=tuple)
cdef Entry _add(Lexicon lexicon, morpheme, str surface)

@cython.locals(entry=Entry)
cdef Entry _unnumbered(Lexicon lexicon, morpheme, str surface)

@cython.locals(entry=Entry, found=Entry, start=Py_ssize_t, end=Py_ssize_t, id=uint32_t)
cpdef void look_up(str text, morphemes, Lexicon lexicon, list entries)

@cython.locals(entry=Entry, given=list, run=str, may_take=bint, position=Py_ssize_t)
cpdef void gather_spaces(list entries, Py_ssize_t first, lexicon, list spaced)
