cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

ctypedef Py_ssize_t index

cdef uint32_t _BUCKETS

@cython.locals(packed=uint64_t, character=uint64_t, position=index)
cdef uint64_t initials(str text, index start, index end) noexcept


# No entry is part of a cycle, and the collector would otherwise visit all of them.
@cython.final
@cython.no_gc
cdef class Entry:
    cdef int64_t number
    cdef uint64_t initials
    cdef public int64_t uses
    cdef readonly index length, id
    cdef readonly bint is_space, is_line_break, is_full_stop
    cdef Entry next
    cdef readonly str text, reading
    cdef readonly object word
    cdef public object spelling


@cython.final
cdef class Lexicon:
    cdef readonly list words
    cdef readonly dict known, tags
    cdef list _entries, _buckets
    cdef dict _variants
    cdef object _columns, _adding, _computing, __weakref__

    @cython.locals(entry=Entry, kept=Entry, successor=Lexicon, entries=list)
    cpdef Lexicon successor(self)
    cpdef Entry add(self, str text, word, str reading=*)
    @cython.locals(entry=Entry, packed=uint64_t)
    cpdef Entry find(self, uint32_t number, str text, index start, index end)
    @cython.locals(last=Entry)
    cpdef void file(self, Entry entry, uint32_t number)
