cimport cython
from libc.stdint cimport uint64_t

from spacy_kakariuke._core.lexicon cimport Entry

cdef uint64_t _UNKNOWN, _NO_WORD

@cython.locals(surface=str, reading=str, norm=str, grammar=tuple)
cdef Entry _add(lexicon, morpheme)

@cython.locals(entry=Entry, first=Entry, known=dict, start=Py_ssize_t, end=Py_ssize_t, id=uint64_t,
               position=Py_ssize_t)
cpdef void look_up(str text, morphemes, lexicon, list entries)

@cython.locals(entry=Entry, given=list, run=str, may_take=bint, position=Py_ssize_t)
cpdef void gather_spaces(list entries, Py_ssize_t first, lexicon, list spaced)
