cimport cython

from spacy_kakariuke._document.meaning.matching cimport Kind, Matcher, State, Sum

ctypedef Py_ssize_t index

cdef index _PLAIN, _WHOLE, _LONGEST_TITLE


@cython.final
@cython.no_gc
cdef class Unit:
    cdef readonly index number, parent, start, root, gap, first, head, last, whole, owner, tail, title
    cdef readonly index noun, governor, source, subject, agent, idiom
    cdef readonly bint is_plain, has_comma, has_period, is_set_word, quotes, has_only, is_bygone
    cdef readonly bint is_predicate, is_past, is_reported, is_hearsay
    cdef readonly Sum sum
    cdef readonly str mood, link


@cython.final
cdef class Reader:
    cdef readonly object meanings, kinds
    cdef readonly bint carries
    cdef readonly Kind opening
    cdef list gaps, always
    cdef Matcher endings, wholes
    cdef Sum nothing
    cdef dict sums, moods

    cdef Sum sum_of(self, sense, ending, bint has_mood)
    cdef mood_under(self, link, Kind kind)


@cython.final
cdef class Line:
    cdef readonly Reader reader
    cdef readonly list kinds, units
    cdef index start, matched, after

    cdef inline Kind kind(self, index place)
    cdef inline Unit unit(self, index number)
    @cython.locals(number=index, gap=index, unit=Unit, place=index, is_last=bint, bits=index)
    cpdef void close(self, index root, index parent, bint is_outer)
    @cython.locals(number=index, used=index, unit=Unit)
    cpdef void read(self)
    @cython.locals(root=Kind, word=Kind, following=Kind, place=index, is_ended=bint, is_dewa=bint)
    cdef index find_head(self, Unit unit)
    @cython.locals(particle=Kind, verb=index)
    cdef void find_support(self, Unit unit)
    @cython.locals(last=index, word=Kind, following=Kind, joins=bint, is_suru=bint, may_end=bint)
    cdef index find_last(self, Unit unit)
    @cython.locals(first=index)
    cdef void find_content(self, Unit unit)
    @cython.locals(before=index, state=State, best=index, kind=Kind, after=index)
    cdef bint match(self, Matcher matcher, index place, Unit unit)
    cdef index without_ahead(self, index place, index count)
    cdef bint splits_content(self, index after, Unit unit)
    @cython.locals(has_mood=bint, total=Sum)
    cdef void add(self, Unit unit, Matcher matcher, index key)
    @cython.locals(place=index)
    cdef bint has_word(self, name)
    @cython.locals(reader=Reader, last=Kind, tail=Unit, is_own=bint, is_both=bint, place=index, start=index, other=index, number=index)
    cdef index read_endings(self, Unit unit, index used)
    @cython.locals(place=index, first=index, number=index, part=Unit)
    cdef void find_title(self, Unit unit)
