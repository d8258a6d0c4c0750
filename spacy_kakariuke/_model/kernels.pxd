cimport cython
cimport libc.math as math

ctypedef Py_ssize_t index

cpdef void gather_sum(const float[:, ::1] table, const index[:, ::1] rows, float[:, ::1] out)
cpdef void scatter_add(const float[:, ::1] rows, const index[:, ::1] targets, float[:, ::1] out)

@cython.locals(zero=float, total=float, has_before=float, has_after=float, word=index)
cpdef void convolve(const float[:, :, ::1] parts, const index[::1] ids, const index[::1] bounds,
                    const float[::1] bias, float[:, ::1] out)

@cython.locals(share=float, word=index, part=index)
cpdef void pool(const float[:, ::1] words, const index[::1] word_bounds, const index[::1] roots,
                float[:, :, ::1] out)

@cython.locals(limit=float, one=float, a=float, b=float, c=float, d=float, e=float, f=float, square=float)
cdef float tanh(float x) noexcept

@cython.locals(a=index, b=index, c=index, d=index, p=index, q=index, x=index, pa=float, pb=float, pc=float,
               pd=float, qa=float, qb=float, qc=float, qd=float)
cpdef void multiply(const float[:, ::1] rows, const float[:, ::1] columns, const float[::1] bias,
                    float[:, ::1] out) noexcept

@cython.locals(half=float, enter=float, forget=float, leave=float, cell=float)
cdef void lstm_cell(const float[:, :, ::1] given, index row, index side, index sequence, float[:, :, ::1] gates,
                    float[:, :, :, ::1] state, float[:, :, ::1] out) noexcept

@cython.locals(side=index)
cpdef void lstm_step(const float[:, :, ::1] given, float[:, :, ::1] gates, const index[:, ::1] rows, index start,
                     index stop, float[:, :, :, ::1] state, float[:, :, ::1] out)

@cython.locals(side=index, a=index, b=index, c=index, d=index, row=index, last=index, ha=float, hb=float,
               hc=float, hd=float, near=float)
cpdef void lstm_sequence(const float[:, :, ::1] given, const float[:, :, ::1] weights, float[:, :, ::1] gates,
                         float[:, :, :, ::1] state, float[:, :, ::1] out)

@cython.locals(zero=float)
cpdef void pair_features(const float[:, :, ::1] roles, const float[:, ::1] distances,
                         const index[::1] dependents, const index[::1] heads, const index[::1] chosen,
                         float[:, :, ::1] out)

@cython.locals(zero=float, total=float, added=float)
cpdef void pair_scores(const float[:, :, ::1] roles, const float[:, ::1] distances, const index[::1] dependents,
                       const index[::1] heads, const float[:, ::1] weights, float[::1] out)

@cython.locals(start=index, stop=index, largest=double, total=double)
cpdef void log_softmax_runs(const float[::1] scores, double scale, const index[::1] keys, double[::1] out)

@cython.locals(largest=float)
cpdef void add_regrets(const float[:, ::1] scores, double scale, const double[::1] bases, double[:, ::1] out)
