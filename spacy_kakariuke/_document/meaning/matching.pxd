cimport cython

ctypedef Py_ssize_t index


@cython.final
cdef class Kind:
    cdef readonly frozenset names
    cdef list lemmas, norms
    cdef bint is_gap, is_open, inflects, has_form, is_stem, is_auxiliary, predicate, function, mark
    cdef bint bracket, sign, honorific, humble, formal, fixed, suffix, second, light, own, silent, plain
    cdef bint comma, period, action, stative, topic, genitive, opens_title, closes_title, doubtful, hearing, support
    cdef bint negating, bygone, marker


@cython.final
cdef class State:
    cdef frozenset threads
    cdef index accepted, age
    cdef bint is_dead
    cdef dict next, waiting, moves


@cython.final
cdef class Matcher:
    cdef list endings
    cdef dict states
    cdef State start

    cdef State state(self, threads, index age)
    @cython.locals(following=State)
    cdef State step(self, State state, Kind kind)
    cdef State follow(self, State state, Kind kind)


@cython.final
cdef class Sum:
    cdef readonly object sense, features, mood, link
    cdef readonly index marks
    cdef dict next
