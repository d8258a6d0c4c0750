cimport cython
from libc.stdint cimport uint64_t

ctypedef Py_ssize_t index

@cython.locals(idx=index, length=index, offset=index, first=index, end=index, token=index, start=index, size=index)
cpdef void place_tokens(str text, const uint64_t[:, ::1] array, list doc_bounds, list doc_offsets,
                        index[:, ::1] spans, signed char[::1] states)

@cython.locals(count=index, passed=index, shown=int, sent_start=index, first=index, end=index, token=index,
               has_word=bint, wanted=bint)
cpdef index bound_sentences(const uint64_t[:, ::1] array, list doc_bounds, list found, const index[::1] starts,
                            const signed char[::1] states, index[::1] bounds)

@cython.locals(shown=int, blank=int, in_aside=int, pinned=int, space=index, aside=index, spacy=index,
               first=index, last=index, word=index, between=index, token=index)
cpdef void show_words(const uint64_t[:, ::1] array, const index[::1] bounds, const uint64_t[::1] full_stops,
                      signed char[::1] states, index[::1] followed_by)

@cython.locals(multiplier=uint64_t, mask=uint64_t, key=uint64_t, column=index)
cpdef list word_keys(const uint64_t[:, ::1] array, const index[::1] followed_by)

@cython.locals(words=index, sentences=index, shown=int, token=index)
cpdef tuple list_words(const index[::1] bounds, const signed char[::1] states, const index[::1] ids,
                       index[:, ::1] out)

@cython.locals(count=index, sentences=index, word=index, blank=int, token=index)
cpdef tuple list_bunsetsu(const index[:, ::1] marks, const index[::1] shown, const index[::1] bounds,
                          const signed char[::1] states, index[:, ::1] out)

cpdef void note_bunsetsu(dict user_data, str name, const index[:, :] extents, const index[:, ::1] spans,
                         index first, index end, index offset)
