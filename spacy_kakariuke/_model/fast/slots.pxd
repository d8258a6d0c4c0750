cimport cython

ctypedef Py_ssize_t index


@cython.final
cdef class Slots:
    cdef readonly index size, words
    cdef index hand, batch
    cdef index[::1] slot_of, word_in, last_batch, is_spared

    @cython.locals(taken=index, count=index, place=index, slot=index)
    cpdef index assign(self, const index[::1] ids, index[::1] slots, index[::1] new)
    @cython.locals(slot=index)
    cdef void admit(self, index word) noexcept
