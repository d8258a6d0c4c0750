cimport cython

from spacy_kakariuke._engine.context.mentions cimport Mentions

ctypedef Py_ssize_t index

cdef index ANAPHOR, CONJUNCT, FORMAL, GOAL, INNER_SUBJECT, IT, NAME, NOMINAL, NO_ARC, PAST, POLITE, PREDICATE
cdef index SOURCE, TIME, WRITER
cdef index FULL, NEAR, REACH, MOST_EARLIER, INSIDE, EARLIER, OUTSIDE, OF_NOUN, COLUMNS, BLOCK


@cython.final
cdef class Window:
    cdef Mentions mentions
    cdef const index[::1] firsts, bounds
    cdef index[::1] runs
    cdef index[:, ::1] pool, pairs, rows
    cdef index count, pooled, position, style, people, voices

    @cython.locals(room=index, count=index, sentence=index, own=index, before=index)
    cpdef tuple list_pairs(self)
    @cython.locals(position=index, subjects=index, animate=index, writers=index, past=index, polite=index,
                   by_writer=index, distance=index, own=index, has_subject=index, has_animate=index, later=index,
                   is_opening=bint, length=index, size=index)
    cdef void gather(self, index sentence) noexcept
    @cython.locals(is_named=bint)
    cdef bint stands_out(self, index own, index distance, bint is_opening) noexcept
    @cython.locals(repeats=index, place=index, is_shadowed=bint)
    cdef void add_to_pool(self, index own, index distance, index subjects, index animate, index order) noexcept
    @cython.locals(before=index, other=index, is_noun=bint, is_stood_for=bint, subject=index, place=index, state=index,
                   number=index)
    cdef void add_run(self, index own, index first, index end) noexcept
    cdef void put(self, index sort, index column, index value) noexcept
    cdef void finish(self, index own, index other) noexcept
    @cython.locals(slot=index)
    cdef index verdict(self, index own, index other) noexcept
    @cython.locals(above=index, below=index, child=index, is_subject=bint)
    cdef index shared(self, index own, index other) noexcept
    @cython.locals(left=index, right=index, up=index, down=index, last_up=index, last_down=index, shape=index,
                   between=index, place=index, is_apart=bint, is_pronoun=bint, sort=index)
    cdef void add_inside(self, index own, index other) noexcept
    @cython.locals(taken=index, slot=index, column=index, is_parallel=bint)
    cdef void add_earlier(self, index own, index number, index state) noexcept
    cdef void add_outside(self, index own, index who, index state) noexcept
