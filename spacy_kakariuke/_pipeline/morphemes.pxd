cimport cython
from libc.stdint cimport uint64_t


@cython.final
@cython.no_gc
cdef class Entry:
    cdef readonly str text, tag
    cdef readonly bint is_space
    cdef readonly object orth
    cdef readonly uint64_t tag_hash, lemma, norm, morph
    cdef readonly dict pos_before


@cython.locals(entry=Entry, has_space=bint, position=Py_ssize_t)
cpdef bint look_up(morphemes, dict cache, make, list entries) except -1

@cython.locals(entry=Entry, following=Entry, decided=uint64_t, token=Py_ssize_t)
cpdef list fill(list entries, uint64_t[:, ::1] out)
