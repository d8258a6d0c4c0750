cimport cython


# No entry is part of a cycle, and the collector would otherwise visit all of them.
@cython.final
@cython.no_gc
cdef class Entry:
    cdef readonly str text, reading
    cdef readonly object word
    cdef readonly Py_ssize_t id
    cdef readonly bint is_space, is_line_break, is_full_stop
    cdef public Entry respelled
    cdef public object spelling
