cimport cython
cimport libc.math as math

ctypedef Py_ssize_t index

cpdef void gather_sum(const float[:, ::1] table, const index[:, ::1] rows, float[:, ::1] out)
cpdef void scatter_add(const float[:, ::1] rows, const index[:, ::1] targets, float[:, ::1] out)

@cython.locals(start=index, stop=index, largest=double, total=double)
cpdef void log_softmax_runs(const float[::1] scores, double scale, const index[::1] keys, double[::1] out)

@cython.locals(largest=float)
cpdef void add_regrets(const float[:, ::1] scores, double scale, const double[::1] bases, double[:, ::1] out)
