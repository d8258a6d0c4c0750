"""The compiled loops check nothing, so every array that a user can reach is checked on its way in."""

import io
import json
from collections import Counter

import numpy as np
import pytest
from conftest import DATA, TEXT

import spacy_kakariuke
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._training.data.labelling import read_shard, write_shard
from spacy_kakariuke.errors import GraphError, InputError, ModelError
from spacy_kakariuke.search import Forest, best_tree, branch_and_bound, marginals, n_best


@pytest.mark.parametrize(
    "search", [best_tree, marginals, branch_and_bound, Forest, lambda g: n_best(g, 2)]
)
@pytest.mark.parametrize(
    ("name", "value"), [("heads", 10**9), ("dependents", -5), ("weights", np.nan)]
)
def test_a_graph_that_is_written_to_is_checked_again(nlp, search, name, value):
    (graph,) = nlp.get_pipe("kakariuke").graphs(nlp(TEXT))
    getattr(graph, name)[0] = value
    pytest.raises(GraphError, search, graph)


def rewritten(source, target, **changes):
    arrays = dict(np.load(source))
    buffer = io.BytesIO()
    np.savez(buffer, **{name: changes.get(name, np.copy)(array) for name, array in arrays.items()})
    target.write_bytes(buffer.getvalue())
    return target


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", ["starts", "word_bounds", "arcs", "labels"])
@pytest.mark.parametrize("damage", [lambda a: a[:-1], lambda a: a[:0], lambda a: a[None]])
def test_a_label_shard_with_a_wrong_array(tmp_path, version, name, damage):
    source = DATA / "v1" / "model-labelled.npz"
    if version == 2:
        write_shard(source := tmp_path / "new.npz", [TEXT], Model("bundled"))
    with pytest.raises(InputError, match=r"bad\.npz: the labels are damaged"):
        list(read_shard(rewritten(source, tmp_path / "bad.npz", **{name: damage}), True, Counter()))


@pytest.mark.parametrize("temperature", [0, -1, float("nan"), "1"])
def test_weights_with_a_useless_temperature(tmp_path, temperature):
    def changed(header):
        fields = json.loads(header.tobytes()) | {"calibration": {"temperature": temperature}}
        return np.frombuffer(json.dumps(fields).encode(), np.uint8)

    weights = rewritten(DATA / "v1" / "weights.npz", tmp_path / "w.npz", header=changed)
    with pytest.raises(ModelError, match="temperature must be"):
        spacy_kakariuke.load(weights)(TEXT)
