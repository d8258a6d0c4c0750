cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t

from spacy_kakariuke._engine.universal.sheet cimport Sheet

ctypedef Py_ssize_t index
ctypedef int32_t[64] row_numbers
ctypedef int16_t[32] scores


@cython.final
cdef class Linear:
    cdef const index[:, :, ::1] cells
    cdef int32_t[:, ::1] slots
    cdef int16_t[:, ::1] weights
    cdef int64_t[:, ::1] totals
    cdef index templates, size, capacity, mask
    cdef bint is_wide
    cdef int64_t steps

    @cython.locals(slot=index)
    cdef inline index slot_of(self, index key) noexcept
    cdef index add(self, index key) noexcept
    @cython.locals(key=int64_t, value=int64_t, number=index, place=index)
    cdef inline index key_of(self, Sheet sheet, index template) noexcept
    @cython.locals(rows=row_numbers, sums=scores, template=index, column=index)
    cdef void score(self, Sheet sheet) noexcept
    @cython.locals(template=index)
    cdef void update(self, Sheet sheet, index column, index change) noexcept
