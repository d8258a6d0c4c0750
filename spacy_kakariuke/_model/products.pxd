# What compiled modules call in place of two functions of `products.py`. They are inlined, so each build has its own.

from libc.stdint cimport int16_t

cdef extern from "products.h":
    bint INTERLEAVED
    void affine_rows(const float *rows, Py_ssize_t row_stride, Py_ssize_t count, Py_ssize_t depth,
                     const int16_t *weights, Py_ssize_t panels, const float *scales, const float *bias,
                     float *out, Py_ssize_t stride)


cdef inline bint interleaves() noexcept:
    return INTERLEAVED


cdef inline void affine(const float[:, ::1] rows, Py_ssize_t first, Py_ssize_t count, Py_ssize_t depth,
                        const int16_t[:, :, ::1] weights, const float[::1] scales, const float[::1] bias,
                        float[:, ::1] out, Py_ssize_t at) noexcept:
    affine_rows(&rows[first, 0], rows.shape[1], count, depth, &weights[0, 0, 0], weights.shape[0],
                &scales[0], &bias[0], &out[at, 0], out.shape[1])
