cimport cython
from libc.stdint cimport int64_t, uint64_t

ctypedef Py_ssize_t index
ctypedef uint64_t[:, ::1] unsigned_rows
ctypedef int64_t[:, ::1] signed_rows

cdef dict _DEP_OF_HASH
cdef frozenset _INNER, _OUTER, _ONLY_OURS


@cython.final
@cython.no_gc
cdef class Row:
    cdef readonly index idx, end, head
    cdef readonly str dep
    cdef readonly bint is_space, is_inner, is_signed


@cython.final
@cython.no_gc
cdef class Unit:
    cdef readonly index first, last, root
    cdef readonly object head


@cython.locals(row=Row, root=index)
cdef list _owners(list rows)

@cython.locals(row=Row, unit=Unit, root=index, head=index, target=index)
cdef list _from_tree(list rows)

@cython.locals(row=Row, unit=Unit, root_character=index, has_note=bint)
cdef list _from_notes(user_data, list rows)

@cython.locals(row=Row)
cpdef list read_units(doc, list rows)

@cython.locals(array=unsigned_rows, heads=signed_rows, idx=index, text=str, rows=list)
cpdef tuple read_doc(doc)
