cimport cython
from libc.stdint cimport int64_t, uint64_t

ctypedef Py_ssize_t index

cdef index CONTENT_LABEL, LABEL_AFTER_NOUN, FUNCTION_LABEL, CATEGORY, IS_PREDICATE, ENDING, TAKES_FIXED

@cython.locals(shown=int, token=index)
cpdef void describe_bunsetsu(const index[:, :] extents, const signed char[::1] states, const index[::1] ids,
                             const index[:, ::1] traits, index[:, ::1] out)

cpdef void name_arcs(const index[:, ::1] described, index first, const index[::1] heads, const index[::1] labels,
                     const index[:, :, :, ::1] plain, const index[::1] named, index[::1] out)

@cython.locals(bunsetsu=index, shown=int, blank=int, root=index, head=index, dep=index, token=index)
cpdef void attach_tokens(const index[::1] bounds, const index[:, :] extents, const signed char[::1] states,
                         const index[::1] ids, const index[:, ::1] traits, const index[::1] deps,
                         index[:, ::1] out)

cpdef void attach_roots(const index[:, :] extents, const index[::1] heads, const index[::1] deps,
                        const int64_t[::1] hashes, index[:, ::1] tokens, int64_t[:, ::1] out)

cpdef void sign(const uint64_t[:, ::1] entities, uint64_t signature, uint64_t[:, ::1] out)
