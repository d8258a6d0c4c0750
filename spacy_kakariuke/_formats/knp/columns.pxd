cimport cython

ctypedef Py_ssize_t index

cdef frozenset _INNER_DEPS
cdef dict _by_address

@cython.locals(found=tuple)
cdef _written(spelling)


@cython.final
cdef class Columns:
    cdef readonly list sorts, lines, names, surfaces, starts, roots, bounds

    cdef _add(self, word, start)
