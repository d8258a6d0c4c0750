cimport cython
from libc.stdint cimport uint64_t

cdef uint64_t NO_DICTIONARY


# No entry is part of a cycle, and the collector would otherwise visit all of them.
@cython.final
@cython.no_gc
cdef class Entry:
    cdef readonly str text, tag
    cdef readonly bint is_space
    cdef readonly object orth, morph
    cdef readonly uint64_t tag_hash, lemma, norm
    cdef readonly dict pos_before
    cdef uint64_t word_id
    cdef Entry homograph


@cython.locals(entry=Entry, has_space=bint, position=Py_ssize_t, word_id=uint64_t)
cpdef bint look_up(morphemes, dict cache, make, list entries) except -1

@cython.locals(entry=Entry, position=Py_ssize_t, run=str)
cpdef tuple gather_spaces(list entries, make_space)

@cython.locals(entry=Entry, token=Py_ssize_t)
cpdef make_doc(vocab, list entries, list spaces)

@cython.locals(entry=Entry, following=Entry, decided=uint64_t, token=Py_ssize_t)
cdef list _fill(list entries, uint64_t[:, :] out)
