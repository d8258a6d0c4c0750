cimport cython
cimport libc.math as math

ctypedef Py_ssize_t index
ctypedef Py_ssize_t[::1] indices
ctypedef Py_ssize_t[:, ::1] table
ctypedef double[::1] row
ctypedef double[:, ::1] rows

cdef double _IMPOSSIBLE

@cython.locals(spans=object, found=table, opened=row, firsts=indices, count=index, begin=index, inside=index,
               last=index, unit=index, sentence=index, word=index, kind=index, first=index, closed=double,
               best=double, alone=double, ended=double, begun=double, going_on=double)
cpdef best_spans(const float[:, ::1] scores, const index[::1] bounds, index types)

@cython.locals(before=rows, scales=row, after=row, types=index, outside=index, begin=index, inside=index, last=index,
               unit=index, sentence=index, word=index, kind=index, first=index, end=index, logarithm=double,
               closed=double, opened=double, total=double, alone=double, ended=double, begun=double, going_on=double)
cpdef double sum_paths(const double[:, ::1] weights, const index[::1] bounds, double[:, ::1] shares)
