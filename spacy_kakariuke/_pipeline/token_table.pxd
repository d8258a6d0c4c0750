cimport cython
from libc.stdint cimport uint64_t

ctypedef Py_ssize_t index
ctypedef uint64_t[::1] hashes

cdef index HAS_SPACE, STARTS_SENTENCE
cdef dict _strings

cpdef str string_of(strings, key)
cpdef str morph_value(str morph, str name)


@cython.final
cdef class TokenTable:
    cdef const uint64_t[:, ::1] array
    cdef object rows
    cdef index[::1] starts, ends, states, followed_by, ids, bounds, shown, word_ids, word_bounds
    cdef readonly index size, sentences, words
    cdef readonly list doc_bounds, doc_offsets

    cdef void lay_out(self, index[:, ::1] rows)
    @cython.locals(blank=index, first=index, end=index, character=index, token=index, surface=str)
    cpdef str spell(self, doc)
    @cython.locals(token=index, after=index, blank=index, middle=index)
    cpdef void mark(self, index start, index end, index state)
    @cython.locals(passed=index, shown=index, first=index, end=index, token=index, has_word=bint, wanted=bint,
                   is_shown=bint, given=uint64_t)
    cpdef list bound_sentences(self, list found)
    @cython.locals(shown=index, blank=index, in_aside=index, pinned=index, space=index, first=index, last=index,
                   word=index, between=index, token=index, state=index)
    cpdef void show_words(self, str text, bint wrapped)
    @cython.locals(multiplier=uint64_t, mask=uint64_t, key=uint64_t, column=index, token=index, first=index,
                   end=index)
    cpdef void identify(self, docs, dict known, add)
    cdef word(self, strings, index token)
    @cython.locals(sentences=index, shown=index, token=index)
    cpdef tuple list_words(self)
    @cython.locals(marks=hashes)
    cpdef sentence_marks(self)
