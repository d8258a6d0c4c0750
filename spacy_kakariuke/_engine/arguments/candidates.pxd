cimport cython

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable

ctypedef Py_ssize_t index

cdef index PREDICATE, NOUN, TRAILING, FUNCTION, DOUBTFUL, CERTAIN, PERHAPS, CASES, CONJUNCT, NO_ARC, CORE_CASES
cdef index COMPOUND, PARTICLE, FIRST_WORD_ROW, LONGEST_PATH, REACH


@cython.final
cdef class Candidates:
    cdef const index[::1] heads, labels, bounds
    cdef index[::1] is_predicate, filled, last_conjunct, compound, verb, is_certain, runs
    cdef index[:, ::1] pairs, rows
    cdef readonly index size

    cdef index label(self, index bunsetsu) noexcept
    @cython.locals(own=index, head=index, label=index, root=index, first=index, end=index, flags=index,
                   verb=index, word=index, particle=index, real=index, ends_clause=bint, is_conjunct=bint)
    cpdef void find_predicates(self, const index[::1] word_bounds, const index[::1] roots,
                               const index[:, ::1] traits, const index[:, ::1] table)
    cdef bint may_be_particle(self, index own) noexcept
    @cython.locals(own=index, root=index, word=index)
    cpdef void describe_bunsetsu(self, const index[::1] word_bounds, const index[::1] roots,
                                 const index[::1] words, index[:, ::1] rows)
    @cython.locals(count=index, predicates=index, sentence=index, first=index, end=index, own=index)
    cpdef tuple list_pairs(self, index columns)
    @cython.locals(other=index)
    cdef index add_run(self, index predicate, index first, index end, index pair) noexcept
    @cython.locals(left=index, right=index, up=index, down=index, plain_up=index, plain_down=index,
                   last_up=index, last_down=index, first_up=index, first_down=index, block=index, shape=index,
                   plain=index, between=index, other=index, noun=index, through=index)
    cdef void describe_pair(self, index predicate, index candidate, index pair) noexcept
    @cython.locals(sums="double[:, ::1]", whole=index, run=index, pair=index, group=index, label=index)
    cpdef void sum_rivals(self, const double[:, ::1] values, double[:, ::1] out)
    @cython.locals(count=index, best="Py_ssize_t[::1]", run=index, first=index, end=index, predicate=index,
                   pair=index, head=index, other=index, noun=index, verb=index, has_core=bint, is_its_noun=bint,
                   is_particle=bint, is_given=bint)
    cpdef index choose(self, const double[:, ::1] odds, double least, double least_outside, index[:, ::1] chosen)
    @cython.locals(best=index, predicate=index, candidate=index, label=index)
    cdef index best_case(self, const double[:, ::1] odds, double least, index pair) noexcept
    @cython.locals(found=list, own=index, row=index, filler=index, named=object)
    cpdef list arguments(self, const index[:, ::1] pairs, list cases, list probabilities)
    @cython.locals(notes=list, rows=list, own=index, place=object, is_predicate=bint)
    cpdef list notes(self, BunsetsuTable table, list found)
