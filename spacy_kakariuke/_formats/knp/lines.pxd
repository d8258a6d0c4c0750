cimport cython

from spacy_kakariuke._formats.knp.cases cimport add_cases
from spacy_kakariuke._formats.knp.phrases cimport Layout, Phrase
from spacy_kakariuke._formats.knp.tags cimport add_predicates, form_tags

ctypedef Py_ssize_t index

@cython.locals(text=str, token=index, start=index, done=index)
cdef dict _spaces(Layout layout)
@cython.locals(phrase=Phrase, whole=Phrase, words=list, lines=tuple, tags=list, copulas=list, number=index,
               token=index, piece=index, is_copula=bint)
cpdef str lines_of(Layout layout, pointer)
