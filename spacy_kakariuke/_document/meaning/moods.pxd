cimport cython

from spacy_kakariuke._document.meaning.joints cimport Joints
from spacy_kakariuke._document.meaning.matching cimport Kind
from spacy_kakariuke._document.meaning.reader cimport Line, Reader, Unit

ctypedef Py_ssize_t index

cdef index _AIM, _STATE


@cython.final
cdef class Moods:
    cdef Joints joints
    cdef Line line
    cdef list chunks

    @cython.locals(line=Line, size=index, number=index, unit=Unit)
    cpdef void fill(self)
    @cython.locals(line=Line, governor=Unit, is_apart=bint, link=str, own=str, mood=str)
    cdef void settle(self, Unit unit)
    @cython.locals(reader=Reader, link=str, verb=Kind, mood=str, is_told=bint)
    cdef str given(self, Unit unit, Unit governor)
    @cython.locals(last=Kind, is_humble=bint, is_verb=bint)
    cdef bint is_state(self, Unit unit)
    @cython.locals(is_tight=bint, is_part=bint)
    cdef bint is_in_scope(self, Unit unit, Unit governor)
    cdef void share(self, chunk, features)
    @cython.locals(speaker=index)
    cdef void quote(self, Unit unit, Unit verb, str mood)
    @cython.locals(is_verb=bint)
    cdef bint is_anothers(self, Unit verb, features)
    @cython.locals(line=Line, top=Unit, unit=Unit, number=index, end=index)
    cdef void cite(self, Unit source)
