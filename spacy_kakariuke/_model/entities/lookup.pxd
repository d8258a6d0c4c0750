cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t

from spacy_kakariuke._model.features cimport fold, word_features

ctypedef Py_ssize_t index
ctypedef Py_ssize_t[::1] indices
ctypedef Py_ssize_t[:, ::1] table
ctypedef int64_t[:, ::1] key_table

cdef int64_t _BASE, _MASK, _ANYWHERE, _NOT_AT_AN_END, _NOWHERE

cdef str _unfolded(str surface)

@cython.locals(surface=str, length=index)
cpdef tuple own_features(word, tuple shared)

@cython.locals(shared_rows=table, own_rows=table, features=tuple, number=index, column=index)
cpdef tuple feature_rows(words, dict shared_row_of, dict own_row_of)

@cython.locals(total=int64_t, character=Py_UCS4)
cpdef int64_t hash_of(str folded)

@cython.locals(keys=key_table, number=index, folded=str, tag=str, factor=int64_t, role=int64_t)
cpdef word_keys(words)


@cython.final
cdef class Matcher:
    cdef const int32_t[::1] buckets
    cdef const uint16_t[:, ::1] entries

    @cython.locals(entry=index)
    cpdef index kind_of(self, int64_t key) noexcept
    @cython.locals(kinds=indices, word=index)
    cpdef kinds_of(self, const int64_t[:, ::1] keys)
    @cython.locals(first_place=index, middle_place=index, last_place=index, longest=index, sentence=index,
                   reached=index, first=index, last=index, word=index, id=index, kind=index, found=index,
                   key=int64_t, own=int64_t, factor=int64_t)
    cpdef void match(self, const int64_t[:, ::1] keys, const index[::1] ids, const index[::1] bounds,
                     index[:, ::1] kinds)
