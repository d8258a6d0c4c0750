cimport cython
from libc.stdint cimport int16_t

from spacy_kakariuke._model cimport products

ctypedef Py_ssize_t index

cdef index RUN_ROWS

@cython.locals(limit=float, one=float, a=float, b=float, c=float, d=float, e=float, f=float, square=float)
cdef float tanh(float x) noexcept

@cython.locals(end=index)
cdef index end_of_run(const index[::1] bounds, index sentence) noexcept

@cython.locals(share=float, word=index, part=index)
cdef void pool_words(const float[:, ::1] words, index first, index root, index last, float[:, ::1] out,
                     index row) noexcept


@cython.final
cdef class Scratch:
    cdef float[:, ::1] rows

    cdef float[:, ::1] holding(self, index rows)


@cython.final
cdef class Affine:
    cdef readonly index depth, width
    cdef const int16_t[:, :, ::1] weights
    cdef const float[::1] scales, bias

    cpdef void apply(self, const float[:, ::1] rows, index first, index count, float[:, ::1] out,
                     index at) noexcept


@cython.final
cdef class WordEncoder:
    cdef list later
    cdef const float[:, ::1] biases
    cdef const float[::1] start
    cdef Scratch parts

    @cython.locals(sentence=index, layer=Affine, total=float)
    cpdef void encode(self, const float[:, ::1] cached, const index[::1] ids, const index[::1] bounds,
                      float[:, ::1] out, float[::1] starts)
    @cython.locals(zero=float, total=float, has_before=float, has_after=float, word=index, before=index,
                   own=index, after=index)
    cdef void convolve(self, index depth, const float[:, ::1] parts, const index[::1] ids, index offset,
                       index first, index last, float[:, ::1] out) noexcept


@cython.final
cdef class BiLSTM:
    cdef Affine of_input, forward, backward
    cdef Scratch given
    cdef float[:, ::1] gates, hidden, cells

    @cython.locals(longest=index, side=index, going_on=index, place=index, row=index, recurrent=Affine)
    cdef void add_to(self, float[:, ::1] rows, const index[::1] bounds, index sentence, index end)
    @cython.locals(half=float, enter=float, forget=float, leave=float, kept=float)
    cdef void cell(self, const float[:, ::1] given, index row, index side, bint first, index place, index own,
                   index to) noexcept


@cython.final
cdef class BunsetsuEncoder:
    cdef Affine pool, roles
    cdef list lstms
    cdef Scratch pooled, vectors

    @cython.locals(sentence=index, layer=BiLSTM)
    cpdef void encode(self, const float[:, ::1] words, const index[::1] word_bounds, const index[::1] roots,
                      const index[::1] bounds, float[:, ::1] roles)


@cython.final
cdef class PairScorer:
    cdef const float[:, ::1] distances
    cdef const float[::1] arc
    cdef Affine label
    cdef float[:, ::1] features, scores

    @cython.locals(zero=float, added=float)
    cdef void describe(self, const float[:, ::1] roles, index dependent, index head, index row) noexcept
    @cython.locals(total=float)
    cpdef void arcs(self, const float[:, ::1] roles, const index[::1] dependents, const index[::1] heads,
                    float[::1] out)
    @cython.locals(first=index)
    cpdef void labels(self, const float[:, ::1] roles, const index[::1] dependents, const index[::1] heads,
                      const index[::1] chosen, float[:, ::1] out)
