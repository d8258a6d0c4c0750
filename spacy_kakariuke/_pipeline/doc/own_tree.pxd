cimport cython

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.tokens.table cimport TokenTable
from spacy_kakariuke._engine.trees.table cimport TreeTable

ctypedef Py_ssize_t index
ctypedef unsigned char[::1] octets

cdef bytes _LETTERS
cdef dict _DEP_OF_LETTER

@cython.locals(table=BunsetsuTable, tokens=TokenTable, codes=octets, token=index, character=index, letters=str,
               bunsetsu=index, start=index, head=index)
cpdef list own_tree_notes(TreeTable trees)

cpdef list noted_starts(user_data)
