cimport cython

ctypedef Py_ssize_t index

cdef double FORBIDDEN


@cython.final
cdef class GroupingKernel:
    cdef const double[:, ::1] cont
    cdef const double[::1] termi, begin
    cdef const index[::1] governs
    cdef double rarity
    cdef index[:, ::1] broken, back
    cdef double[:, ::1] score

    cpdef void group(self, const index[::1] bounds, const index[:, ::1] classes, const float[::1] scores,
                     const signed char[::1] forced, index[:, ::1] out)
    cdef inline void offer(self, index word, index choice, index broken, double score, double cost,
                           index back) noexcept nogil
    cdef void forward(self, index first, index end, const index[:, ::1] classes, const float[::1] scores,
                      const signed char[::1] forced) noexcept nogil
    @cython.locals(choice=index, has_root=bint)
    cdef void backward(self, index first, index end, const index[:, ::1] classes, index[:, ::1] out) noexcept nogil
