cimport cython
from libc.stdint cimport int16_t, uint16_t

from spacy_kakariuke._model.fast cimport products

ctypedef Py_ssize_t index

cdef index RUN_ROWS, EMBEDDED_ROWS

@cython.locals(end=index)
cdef index end_of_run(const index[::1] bounds, index sentence) noexcept nogil

@cython.locals(share=float, word=index, part=index)
cdef void pool_words(const float[:, ::1] words, index first, index root, index last, float[:, ::1] out,
                     index row) noexcept nogil


@cython.locals(longest=index)
cdef index longest_run(const index[::1] bounds) noexcept

@cython.locals(zero=float, total=float, has_before=float, has_after=float)
cdef void convolve(const float[:, ::1] parts, index before, index own, index after, const float[::1] bias,
                          float[:, ::1] out, index word) noexcept nogil


@cython.final
cdef class Scratch:
    cdef float[:, ::1] rows

    cdef void resize(self, index rows)


@cython.final
cdef class Affine:
    cdef readonly index depth, width
    cdef int bits, layout
    cdef const int16_t[:, :, ::1] weights
    cdef const float[::1] scales, bias

    cpdef void apply(self, const float[:, ::1] rows, index first, index count, float[:, ::1] out,
                     index at) noexcept nogil


@cython.final
cdef class Embedder:
    cdef const uint16_t[:, ::1] table
    cdef Affine layer
    cdef float[:, ::1] vectors, parts

    @cython.locals(first=index, count=index, row=index, slot=index, x=index)
    cpdef void embed(self, const index[:, ::1] rows, float[:, ::1] out, const index[::1] slots)


@cython.final
cdef class Convolution:
    cdef Affine to_parts
    cdef const float[::1] bias
    cdef Convolution following

    @cython.locals(sentence=index, word=index, before=index, after=index)
    cdef void add_to(self, float[:, ::1] out, const index[::1] bounds, index first, index end,
                     float[:, ::1] parts) noexcept nogil


@cython.final
cdef class WordEncoder:
    cdef Convolution later
    cdef const float[::1] bias, start
    cdef Scratch parts

    @cython.locals(first=index, sentence=index, word=index, total=float)
    cpdef void encode(self, const float[:, ::1] cached, const index[::1] ids, const index[::1] bounds,
                      float[:, ::1] out, float[::1] starts)
    @cython.locals(word=index, before=index, after=index)
    cdef void first_layer(self, const float[:, ::1] cached, const index[::1] ids, index first, index end,
                          float[:, ::1] out) noexcept nogil


@cython.final
cdef class BiLSTM:
    cdef Affine of_input, forward, backward
    cdef BiLSTM following
    cdef float[:, ::1] gates, hidden, cells

    @cython.locals(longest=index, side=index, going_on=index, place=index, row=index, own=index)
    cdef void add_to(self, float[:, ::1] rows, const index[::1] bounds, index first, index end,
                     float[:, ::1] given) noexcept nogil
    cdef void start(self, index place, index own) noexcept nogil


@cython.final
cdef class BunsetsuEncoder:
    cdef Affine pool, roles
    cdef BiLSTM lstm
    cdef Scratch pooled, vectors, given

    @cython.locals(first=index)
    cpdef void encode(self, const float[:, ::1] words, const index[::1] word_bounds, const index[::1] roots,
                      const index[::1] bounds, float[:, ::1] roles)


@cython.final
cdef class PairScorer:
    cdef const float[:, ::1] distances
    cdef const float[::1] arc
    cdef Affine label
    cdef float[:, ::1] features, scores

    @cython.locals(zero=float, added=float)
    cdef void describe(self, const float[:, ::1] roles, index dependent, index head, index row) noexcept nogil
    @cython.locals(total=float)
    cpdef void arcs(self, const float[:, ::1] roles, const index[::1] dependents, const index[::1] heads,
                    float[::1] out)
    @cython.locals(first=index)
    cpdef void labels(self, const float[:, ::1] roles, const index[::1] dependents, const index[::1] heads,
                      const index[::1] chosen, float[:, ::1] out)


@cython.locals(column=index, row=index, x=index)
cdef void add_rows(const float[:, ::1] table, const index[:, ::1] rows, index item, float[:, ::1] out,
                   index at) noexcept nogil


@cython.final
cdef class ArgumentScorer:
    cdef Affine pool, roles, output
    cdef BiLSTM lstm
    cdef const float[:, ::1] of_bunsetsu, of_pairs
    cdef Scratch pooled, vectors, given
    cdef float[:, ::1] features, scores

    @cython.locals(first=index, of_words=index, longest=index, row=index, x=index)
    cpdef void encode(self, const float[:, ::1] words, const float[:, ::1] tree_roles,
                      const index[::1] word_bounds, const index[::1] roots, const index[::1] bounds,
                      const index[:, ::1] rows, float[:, ::1] roles)
    @cython.locals(first=index, zero=float, product=float, width=index, row=index, own=index, other=index, x=index)
    cpdef void score(self, const float[:, ::1] roles, const index[:, ::1] pairs, const index[:, ::1] rows,
                     float[:, ::1] out)


@cython.final
cdef class Tagger:
    cdef const index[:, ::1] kinds
    cdef const float[:, ::1] clues
    cdef Convolution convolution
    cdef BiLSTM lstm
    cdef Affine output
    cdef Scratch vectors, parts
    cdef index[::1] bounds

    @cython.locals(first=index, rows=index, sentence=index, row=index)
    cpdef void score(self, const uint16_t[:, ::1] cached, const index[:, ::1] ids, const index[:, ::1] kinds,
                     const index[::1] bounds, float[:, ::1] out)
    @cython.locals(clues=index, place=index, column=index, clue=index, x=index)
    cdef void add_clues(self, const index[:, ::1] kinds, index word, index row) noexcept nogil
