# What compiled modules call in place of the functions of `products.py`. They are inlined, so each build has its own.

from libc.stdint cimport int16_t, uint16_t

cdef extern from "products.h" nogil:
    int best_layout()
    void affine_rows(const float *rows, Py_ssize_t row_stride, Py_ssize_t count, Py_ssize_t depth, int bits,
                     int layout, const int16_t *weights, Py_ssize_t panels, const float *scales, const float *bias,
                     float *out, Py_ssize_t stride)
    void add_half_row(const uint16_t *row, Py_ssize_t width, float *out)
    void prefetch_bytes(const void *start, Py_ssize_t size)

cdef extern from "cell.h" nogil:
    void lstm_cell(int layout, float *gates, const float *given, float *cell, float *hidden, float *out,
                   Py_ssize_t width)


cdef inline int layout() noexcept:
    return best_layout()


cdef inline void affine(const float[:, ::1] rows, Py_ssize_t first, Py_ssize_t count, Py_ssize_t depth, int bits,
                        int layout, const int16_t[:, :, ::1] weights, const float[::1] scales, const float[::1] bias,
                        float[:, ::1] out, Py_ssize_t at) noexcept nogil:
    affine_rows(&rows[first, 0], rows.shape[1], count, depth, bits, layout, &weights[0, 0, 0], weights.shape[0],
                &scales[0], &bias[0], &out[at, 0], out.shape[1])


cdef inline void step(int layout, float[:, ::1] gates, Py_ssize_t place, const float[:, ::1] given, Py_ssize_t row,
                      Py_ssize_t side, float[:, ::1] cells, Py_ssize_t own, float[:, ::1] hidden, Py_ssize_t to,
                      float[:, ::1] out, Py_ssize_t width) noexcept nogil:
    lstm_cell(layout, &gates[place, 0], &given[row, 4 * width * side], &cells[own, 0], &hidden[to, 0],
              &out[row, width * side], width)


cdef inline void sum_halves(const uint16_t[:, ::1] table, const Py_ssize_t[:, ::1] rows, Py_ssize_t first,
                            Py_ssize_t count, float[:, ::1] out) noexcept nogil:
    cdef Py_ssize_t word, feature, x
    for word in range(first, first + count):
        for x in range(table.shape[1]):
            out[word - first, x] = 0
        for feature in range(rows.shape[1]):
            if word + 2 < rows.shape[0]:
                prefetch_bytes(&table[rows[word + 2, feature], 0], table.strides[0])
            add_half_row(&table[rows[word, feature], 0], table.shape[1], &out[word - first, 0])


cdef inline void prefetch(const float[:, ::1] rows, Py_ssize_t row) noexcept nogil:
    prefetch_bytes(&rows[row, 0], rows.strides[0])
