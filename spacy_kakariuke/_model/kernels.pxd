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

@cython.locals(half=float, total=float, enter=float, forget=float, leave=float, cell=float, direction=index)
cpdef void lstm_step(const float[:, :, ::1] gates, const float[:, ::1] bias, float[:, :, ::1] recurrent,
                     const index[:, ::1] rows, index start, index stop, float[:, :, :, ::1] state,
                     float[:, :, ::1] out)

@cython.locals(zero=float)
cpdef void pair_features(const float[:, :, ::1] roles, const float[:, ::1] distances,
                         const index[::1] dependents, const index[::1] heads, float[:, :, ::1] out)

@cython.locals(zero=float, total=float, added=float)
cpdef void pair_scores(const float[:, :, ::1] roles, const float[:, ::1] distances, const index[::1] dependents,
                       const index[::1] heads, const float[:, ::1] weights, float[::1] out)

@cython.locals(start=index, stop=index, largest=double, total=double)
cpdef void log_softmax_runs(double[::1] values, const index[::1] keys)
