cimport cython
from libc.stdint cimport int64_t, uint64_t

from spacy_kakariuke._pipeline.doc.own_tree cimport noted_starts
from spacy_kakariuke._pipeline.doc.tokens cimport morph_value, string_of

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
    cdef readonly uint64_t morph
    cdef readonly bint is_space, is_inner, is_signed


@cython.final
@cython.no_gc
cdef class Extent:
    cdef readonly index first, last, root
    cdef readonly object head


@cython.locals(row=Row, root=index)
cdef list _owners(list rows)

@cython.locals(row=Row, extent=Extent, root=index, head=index, target=index)
cdef list _from_tree(list rows)

@cython.locals(row=Row, extent=Extent, root_character=index, has_note=bint)
cdef list _from_notes(user_data, list rows)

@cython.locals(row=Row, has_root=bint)
cdef bint _is_ours(doc, list rows) except -1

@cython.locals(row=Row, last=Row)
cdef bint _restore(user_data, list noted, list rows) except -1


@cython.final
cdef class DocSentence:
    cdef readonly index first_token
    cdef readonly list rows, extents
    cdef readonly bint is_universal

    @cython.locals(first=Row, root=Row, last=Row)
    cdef chunk(self, user_data, Extent extent, index origin)
    @cython.locals(first=Row, last=Row)
    cpdef record(self, str text, user_data, bint whole=*)
    @cython.locals(row=Row, extent=Extent, count=index, token=index, target=index)
    cpdef list morphemes(self, doc, index origin)


@cython.locals(array=unsigned_rows, heads=signed_rows, idx=index, text=str, rows=list)
cpdef tuple read_doc(doc)
