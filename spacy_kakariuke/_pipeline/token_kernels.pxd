cimport cython
from libc.stdint cimport uint64_t

ctypedef Py_ssize_t index

cpdef void mark_blanks(str text, const index[::1] starts, const index[::1] ends, signed char[::1] states)

@cython.locals(shown=int, blank=int, in_aside=int, pinned=int, space=index, aside=index, first=index,
               last=index, word=index, between=index, token=index)
cpdef void show_words(const uint64_t[:, ::1] array, const index[::1] bounds, const uint64_t[::1] full_stops,
                      signed char[::1] states, index[::1] followed_by)

@cython.locals(sentence=index, last=index, blank=int)
cpdef void find_extents(const index[::1] firsts, const index[::1] bounds, const signed char[::1] states,
                        index[::1] lasts)

@cython.locals(shown=int, token=index)
cpdef void describe_bunsetsu(const index[:, :] extents, const signed char[::1] states, const index[::1] ids,
                             const index[:, ::1] traits, index[:, ::1] out)

@cython.locals(bunsetsu=index, shown=int, blank=int, root=index, head=index, label=index, token=index)
cpdef void write_tokens(const index[::1] bounds, const index[:, :] extents, const signed char[::1] states,
                        const index[::1] ids, const index[:, ::1] traits, const index[::1] deps,
                        index[:, ::1] out)
