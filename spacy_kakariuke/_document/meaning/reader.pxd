cimport cython

ctypedef Py_ssize_t index

cdef frozenset _INNER
cdef index _LOOK_AHEAD, _MOST_WORDS, _MOST_SHAPES, _LONGEST_KEPT


@cython.final
cdef class Reader:
    cdef readonly object meanings
    cdef dict kinds, distinct, shapes

    cdef kind(self, spelling)
    @cython.locals(run=list, root=index)
    cdef tuple run_of(self, list tokens)
    @cython.locals(size=index)
    cdef shape(self, tuple run, index used, tuple ahead)
    @cython.locals(runs=list, used=index, number=index, ahead=tuple, tokens=list, ending=str)
    cpdef void read(self, str text, list chunks, list shown, frozenset hidden)


@cython.locals(found=str, surface=str, start=index, end=index, number=index)
cdef str spelled(list tokens, tuple kept, str text, frozenset hidden, str ending)
@cython.locals(place=index, at=index)
cpdef str without(str text, index start, index end, frozenset hidden)
@cython.locals(first=index, head=index)
cpdef index phrase_start(list chunks, index bunsetsu, index predicate)
