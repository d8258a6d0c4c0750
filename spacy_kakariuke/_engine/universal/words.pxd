cimport cython
from libc.stdint cimport int64_t

ctypedef Py_ssize_t index
ctypedef Py_ssize_t[:, ::1] table

cdef dict _grammars

@cython.locals(value=int64_t, code=int64_t)
cdef int64_t _hash(str text) except -1

@cython.locals(found=index, code=index)
cdef index _scripts(str text) except -1

@cython.locals(rows=table, row=index, grammar=tuple)
cpdef word_columns(words)
