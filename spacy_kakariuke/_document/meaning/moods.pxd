cimport cython

from spacy_kakariuke._document.meaning.matching cimport Kind
from spacy_kakariuke._document.meaning.reader cimport Line, Unit
from spacy_kakariuke._document.meaning.wording cimport Wording

ctypedef Py_ssize_t index

cdef index _ABILITY, _AIM, _ONLY, _STATE


@cython.final
cdef class Moods:
    cdef Wording wording
    cdef Line line
    cdef list chunks
    cdef bint has_arguments

    @cython.locals(line=Line, size=index, number=index, unit=Unit, is_action=bint, is_nominal=bint)
    cpdef void fill(self)
    @cython.locals(line=Line, place=index, parent=index, governor=Unit)
    cdef void attach(self, Unit unit, chunk)
    @cython.locals(place=index)
    cdef bint is_bare_noun(self, Unit unit)
    @cython.locals(line=Line, following=Kind)
    cdef bint is_nominal(self, Unit unit, chunk)
    @cython.locals(is_light=bint)
    cdef Kind key(self, Unit unit)
    cdef bint has_agent(self, Unit unit)
    cdef bint is_stem(self, Unit unit)
    @cython.locals(last=Kind, is_humble=bint, is_verb=bint)
    cdef bint is_state(self, Unit unit)
    @cython.locals(line=Line, governor=Unit, is_apart=bint, link=str, own=str, mood=str)
    cdef void settle(self, Unit unit, chunk)
    @cython.locals(is_tight=bint, is_apart=bint)
    cdef bint is_in_scope(self, Unit unit, Unit governor)
    cdef void share(self, chunk, features)
    @cython.locals(is_passive=bint, speaker=index)
    cdef void quote(self, Unit unit, Unit verb, bint is_claim)
    @cython.locals(line=Line, top=Unit, unit=Unit, number=index)
    cdef void cite(self, Unit source)
