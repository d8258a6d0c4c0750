cimport cython

from spacy_kakariuke._document.meaning.matching cimport Kind
from spacy_kakariuke._document.meaning.reader cimport Line, Reader, Unit

ctypedef Py_ssize_t index

cdef frozenset _INNER, _CORE
cdef index _SURFACE, _LEMMA, _NORM, _DEP, _IDIOM_REACH


@cython.final
cdef class Wording:
    cdef readonly Line line
    cdef str text
    cdef readonly list chunks
    cdef list tokens
    cdef frozenset hidden

    @cython.locals(line=Line, known=dict, number=index, root=index, head=index)
    cdef void read(self, Reader reader, list shown)
    cdef inline str word(self, index place, index field)
    @cython.locals(kind=Kind, found=str, old=str, new=str)
    cdef str form(self, index place, bint is_norm)
    @cython.locals(surface=str)
    cdef str written(self, index place)
    @cython.locals(found=str, end=index, start=index, place=index, kind=Kind)
    cdef str spelled(self, index first, index last, str ending, bint is_norm)
    @cython.locals(line=Line, first=index, last=index, is_title=bint, has_form=bint, takes_suru=bint)
    cdef void name(self, Unit unit, chunk, bint is_action)
    cdef bint ends_title(self, Unit unit)
    @cython.locals(line=Line, idioms=dict, number=index, other=Unit, following=Kind, verb=Kind)
    cdef void express(self, Unit unit, chunk)
    @cython.locals(line=Line, first=index, ending=str, found=str, place=index, kind=Kind)
    cdef str stem(self, Unit unit, bint is_norm)


@cython.locals(place=index, at=index)
cpdef str without(str text, index start, index end, frozenset hidden)
