cimport cython

ctypedef Py_ssize_t index

cdef index SIZE, REACH, FIRST_PAIR, END_OF_PAIRS, FIRST_BUNSETSU

@cython.locals(most=index)
cpdef index most_items(const index[:, ::1] sentences)

@cython.locals(is_settled=bint, dependent=index, start=index, best=index, pair=index, reached=index)
cpdef list take_heaviest(const index[:, ::1] sentences, const index[::1] heads, const double[::1] weights,
                         index[:, ::1] chosen)

cpdef list find_broken(const index[:, ::1] sentences, const index[::1] heads, const index[::1] labels,
                       const index[::1] kind_of_label, const index[:, ::1] kind_masks, index[::1] filled)

@cython.locals(total=double)
cpdef list follow_pairs(const index[:, ::1] sentences, const index[:, ::1] chosen, const index[::1] head_rows,
                        const double[::1] weights, index[:, ::1] out)

@cython.locals(count=index)
cpdef index plan_pairs(const index[::1] bounds, index exact_limit, index long_reach, index[:, ::1] sentences)

@cython.locals(pair=index, distance=index)
cpdef void list_pairs(const index[:, ::1] sentences, index[:, ::1] ends)
