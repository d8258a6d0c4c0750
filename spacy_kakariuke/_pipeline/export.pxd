cimport cython

from spacy_kakariuke._pipeline.units cimport Row, Unit

ctypedef Py_ssize_t index

cdef dict _spellings

@cython.locals(first=Row, root=Row, last=Row)
cdef _chunk(user_data, list rows, Unit unit, index origin)

@cython.locals(hashes=bytes, size=index, token=index)
cdef list _spellings_of(doc)

@cython.locals(row=Row, unit=Unit, count=index, token=index, target=index)
cdef list _morphemes(list words, list rows, list units, index origin)
