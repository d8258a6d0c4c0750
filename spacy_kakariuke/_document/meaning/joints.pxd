cimport cython

from spacy_kakariuke._document.meaning.matching cimport Kind
from spacy_kakariuke._document.meaning.reader cimport Line, Unit
from spacy_kakariuke._document.meaning.wording cimport Wording

ctypedef Py_ssize_t index

cdef index _ABILITY, _AIM, _ONLY


@cython.final
cdef class Joints:
    cdef Wording wording
    cdef readonly Line line
    cdef readonly list chunks
    cdef bint has_arguments, has_context

    @cython.locals(number=index, unit=Unit, is_action=bint, has_verb=bint)
    cpdef void fill(self)
    cdef bint inflects(self, Unit unit)
    cdef bint has_predicate_word(self, index start, index end)
    cdef bint is_bare_noun(self, Unit unit)
    @cython.locals(line=Line, link=str, tail=Unit, governor=Unit, case=str, is_own_clause=bint)
    cdef void attach(self, Unit unit, chunk)
    @cython.locals(line=Line, verb=Kind, gap=index, place=index, is_known=bint, is_whole=bint)
    cdef str link_of_quote(self, Unit unit, Unit governor)
    @cython.locals(is_light=bint)
    cdef Kind key(self, Unit unit)
    cdef bint has_agent(self, Unit unit)
    @cython.locals(line=Line, noun=Kind, following=Kind, filler=index)
    cdef bint is_nominal(self, Unit unit, chunk)
    cdef bint has_genitive(self, index number)
