cimport cython

from spacy_kakariuke._formats.knp.phrases cimport Layout, Phrase

ctypedef Py_ssize_t index

cpdef str form_tags(Layout layout, Phrase phrase, chunk)
cdef bint _heads_clause(list chunks, index number, str kind) except -1
@cython.locals(main=Phrase, end=Phrase, number=index)
cpdef add_predicates(Layout layout)
