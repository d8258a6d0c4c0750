cimport cython

from spacy_kakariuke._engine.context.mentions cimport Mentions

ctypedef Py_ssize_t index

cdef index EVENT, FEMALE, MAIN_SUBJECT, MALE, PLURAL, POLITE, PROPER, SOURCE, TOPIC
cdef index ANAPHOR, ANIMAL, FAVOUR, FORMAL, HE, IT, LIKELY, NAME, NOMINAL, NUMBER, PERSON, SAME, SURE, THING, WRITER
cdef index REFERENT, IN_SENTENCE, OUTSIDE_TEXT, IN_EARLIER, OF_NOUN, OF_HE, OF_IT, CONFIRMED, BY_AGENT
cdef double _HOPELESS


@cython.final
cdef class Choice:
    cdef Mentions mentions
    cdef const index[:, ::1] pairs
    cdef const index[::1] starts
    cdef const double[:, ::1] odds
    cdef const double[::1] least
    cdef index[::1] fillers
    cdef double[::1] probabilities
    cdef bint bars_writer
    cdef readonly dict referents, earlier

    @cython.locals(run=index)
    cpdef void revise(self, const index[::1] runs, list notes)
    @cython.locals(is_writer=bint)
    cdef index thing(self, index candidate) noexcept
    @cython.locals(pair=index, is_found=bint, is_topic=bint)
    cdef bint is_about_another(self, index own, index first, index end) noexcept
    cdef bint is_allowed(self, index own, index label, index candidate) noexcept
    @cython.locals(best=index, pair=index, total=double, share=double, is_same=bint)
    cdef void weigh(self, index first, index end, index label) noexcept
    cdef bint is_vague(self, index candidate) noexcept
    @cython.locals(is_agent=bint)
    cdef index sort_of(self, index own, index label, index filler) noexcept
    @cython.locals(is_arc=bint)
    cdef bint is_settled(self, index own, index slot) noexcept
    @cython.locals(slot=index, other=index, is_changed=bint, is_favour=bint, is_apart=bint, is_weaker=bint)
    cdef bint fill_slots(self, index own, index first, index end) noexcept
    @cython.locals(slot=index, filler=index, prob=object, distance=object, rows=list, taken=list, reopened=list)
    cdef tuple note_of(self, index own, old)
    @cython.locals(other=index)
    cdef index conjunct_before(self, index noun, index predicate) noexcept
