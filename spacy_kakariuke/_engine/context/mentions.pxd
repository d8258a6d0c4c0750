cimport cython

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable

ctypedef Py_ssize_t index

cdef index ALSO, ANAPHOR, ANIMAL, AT, AT_TOPIC, AUXILIARY, BY, CLAUSE_SUBJECT, CLOSER, CONJUNCT, EVENT, GOAL, GOAL_TOPIC, HE
cdef index INNER_SUBJECT, IT, MAIN_SUBJECT, NAME, NOMINAL, NO_ARC, OPENER, ORGANISATION, OTHER_TOPIC, PERSON
cdef index PLURAL, PREDICATE, PROPER, SAME, SOURCE, SUFFIX, SURE, THING, TIME, TOPIC, WRITER
cdef index FIRST_WORD_ROW
cdef dict _SLOTS


@cython.final
cdef class Mentions:
    cdef readonly BunsetsuTable table
    cdef readonly index size
    cdef readonly object facts
    cdef const index[::1] heads, labels
    cdef index[::1] kind, marker, classes, key, is_quoted, role, asked
    cdef index[:, ::1] filler, sureness

    @cython.locals(sentence=index, own=index, depth=index)
    cpdef void read(self, const index[:, ::1] traits, list notes)
    @cython.locals(word=index, main=index, kind=index, marker=index)
    cdef index read_words(self, index own, const index[:, ::1] traits, index depth) noexcept
    @cython.locals(slot=index, prob=double, sureness=index, role=index, is_main=bint, is_clause=bint)
    cdef void read_argument(self, index own, argument, index first, index end)
    @cython.locals(character=index, filler=index)
    cdef index filler_of(self, index own, place, index first, index end) except -2
    @cython.locals(is_subject=bint)
    cpdef bint is_salient(self, index own) noexcept
    cdef bint is_animate(self, index own) noexcept
    @cython.locals(is_noun=bint)
    cdef bint is_conjunct(self, index own) noexcept
    cdef index state(self, index own, index slot) noexcept
    @cython.locals(own=index, word=index)
    cpdef void describe(self, const index[::1] words, index[:, ::1] rows)
