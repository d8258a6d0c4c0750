cimport cython
from libc.stdint cimport int64_t

from spacy_kakariuke._core.lexicon cimport Entry
from spacy_kakariuke._text.characters cimport kinds_in

ctypedef Py_ssize_t index


@cython.final
cdef class TokenTable:
    cdef readonly list texts, entries, text_bounds, text_offsets
    cdef readonly str text
    cdef object rows
    cdef index[::1] starts, ends, states, given, ids, bounds, shown, word_ids, word_bounds
    cdef readonly index size, sentences, words

    cdef void lay_out(self, index[:, ::1] rows)
    @cython.locals(entry=Entry, blank=index, first=index, end=index, character=index, token=index, number=index,
                   has_marks=bint)
    cdef void place(self, const int64_t[:, :] marks)
    @cython.locals(kinds=int, number=index, text=str)
    cpdef list unusual_texts(self)
    @cython.locals(kinds=int, sentence=index, start=index, end=index)
    cpdef list unusual_sentences(self)
    cpdef index start(self, index token)
    cpdef index end(self, index token)
    cpdef bint is_shown(self, index token)
    cpdef bint leads(self, index token)
    @cython.locals(token=index, after=index, middle=index)
    cpdef index token_at(self, index character)
    @cython.locals(token=index, blank=index)
    cpdef void mark(self, index start, index end, index state)
    cpdef void show_as(self, index token, index id)
    @cython.locals(passed=index, blank=index, shown=index, leading=index, first=index, end=index, token=index,
                   has_word=bint, wanted=bint, may_start=bint, number=index)
    cpdef void bound_sentences(self, list found)
    @cython.locals(entry=Entry, shown=index, last=index, words=index, token=index, sentence=index)
    cpdef void hide_full_stops(self)
    @cython.locals(shown=index, blank=index, first=index, token=index, sentence=index)
    cpdef void show_a_word_of_each(self)
    @cython.locals(token=index, other=index, sentence=index, end=index, blank=index, leading=index)
    cpdef void pin(self, index character)
    @cython.locals(entry=Entry, sentences=index, shown=index, blank=index, in_aside=index, space=index, aside=index,
                   between=index, token=index, sentence=index, state=index)
    cpdef tuple list_words(self, variant)
