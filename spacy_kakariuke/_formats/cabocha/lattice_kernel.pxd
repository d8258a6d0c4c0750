cimport cython

from spacy_kakariuke._core.lexicon cimport Entry
from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.trees.table cimport TreeTable, spelling_of

ctypedef Py_ssize_t index

cdef dict _lines
cdef list _IS_FUNCTION

@cython.locals(table=BunsetsuTable, number=index, first=index, end=index, sentence=index, bunsetsu=index,
               lines=list, trees=TreeTable)
cpdef str write_lattices(analysis, list keeps_empty)

@cython.locals(table=BunsetsuTable, entry=Entry, place=index, count=index, content=index, function=index,
               token=index, head=index, millionths=index)
cdef void _add_bunsetsu(TreeTable trees, index bunsetsu, index first, list lines)
