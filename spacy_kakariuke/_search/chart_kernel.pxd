cimport cython
cimport libc.math as math

ctypedef Py_ssize_t index

cdef index SIZE, REACH, FIRST_PAIR, END_OF_PAIRS, FIRST_BUNSETSU

cdef int MAX, SUM, LOG
cdef double IMPOSSIBLE

cdef double plus(int semiring, double one, double other) noexcept nogil
cdef index next_subset(index subset, index whole) noexcept nogil
cdef double times(int semiring, double one, double other) noexcept nogil


@cython.final
cdef class ChartKernel:
    cdef const index[::1] dependents, heads, kind_of_label
    cdef const index[:, ::1] kind_masks
    cdef const double[:, ::1] weights
    cdef index[::1] pair_of_item, fillable
    cdef index[:, ::1] agenda
    cdef double[::1] heaviest, rates
    cdef readonly double[:, ::1] arcs, closed, inside
    cdef index kinds, states, size, reach
    cdef int semiring
    cdef double zero

    cpdef index item(self, index first, index head) noexcept nogil
    cdef inline index next_first(self, index first, index head) noexcept nogil
    cpdef index lowest_split(self, index first, index head) noexcept nogil
    cpdef index highest_split(self, index first, index head) noexcept nogil
    cdef double fill(self, index size, index reach, index start, index stop, int semiring) noexcept nogil
    cdef void load_arcs(self, index start, index stop) noexcept nogil
    cdef inline bint may_split(self, index left, index arc, index right) noexcept nogil
    @cython.locals(state=index, fillable=index, free=index, total=double)
    cdef void fill_item(self, index first, index head) noexcept nogil
    @cython.locals(best=index)
    cdef index best_state(self, index row, index gap) noexcept nogil
    @cython.locals(best=index)
    cdef index best_label(self, index pair, index kind) noexcept nogil
    @cython.locals(best=double, best_split=index, best_kind=index, pending=index)
    cdef void trace(self, index[:, ::1] chosen, index offset) noexcept nogil
    @cython.locals(first=index)
    cdef void share_out(self, double total, double[:, ::1] flow, double[::1] probabilities) noexcept nogil
    cdef inline double share(self, double part, double whole) noexcept nogil
    cdef inline double rate(self, double flowing, double whole) noexcept nogil
    cdef inline double flow_to(self, double part, double rate) noexcept nogil
    @cython.locals(state=index, free=index, reached=double, used=double, part=double)
    cdef void share_item(self, index first, index head, double[:, ::1] flow, double[::1] probabilities) noexcept nogil
    cdef double fill_sentence(self, const index[:, ::1] sentences, index s, int semiring) noexcept nogil
    cpdef void best_trees(self, const index[:, ::1] sentences, index[:, ::1] chosen)
    cpdef void marginals(self, const index[:, ::1] sentences, double[:, ::1] flow, double[::1] probabilities)
