cimport cython

ctypedef Py_ssize_t index

@cython.locals(first=index, head=index)
cpdef index phrase_start(list chunks, index bunsetsu, index predicate)
@cython.locals(number=index, last=index, is_marker=bint, surface=str, tag=str)
cpdef index phrase_end(list tokens, index end)
