"""The hand-written gradients against finite differences, and the fast path against the plain one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_kakariuke._core.labels import RELATIONS
from spacy_kakariuke._core.lexicon import Lexicon, Words
from spacy_kakariuke._model.fast import kernels as baseline_kernels
from spacy_kakariuke._model.fast import network as fast_network
from spacy_kakariuke._model.fast import products
from spacy_kakariuke._model.features import word_features
from spacy_kakariuke._model.scorer import Grouping
from spacy_kakariuke._model.trainable.loss import backpropagate
from spacy_kakariuke._model.trainable.network import Inputs, Network
from spacy_kakariuke._model.trainable.targets import Targets
from spacy_kakariuke._model.trainable.vocabulary import prepare_all
from spacy_kakariuke._model.weights import Sizes, Weights
from spacy_kakariuke._search.pairs import candidate_pairs
from spacy_kakariuke.rules import Word

BUILDS = pytest.mark.parametrize(
    "build", [fast_network.kernels, baseline_kernels], ids=["chosen", "baseline"]
)
WORDS = [Word(text, "名詞-普通名詞-一般", "", text, text) for text in "山川海空花鳥風月"]


def parameters(network):
    layers = enumerate(network.trained_layers())
    return {(number, name): (layer, name) for number, layer in layers for name in layer.param_names}


def small_network(seed):
    random = np.random.default_rng(seed)
    np.random.seed(seed)
    network = Network(Sizes(8, 12, 3, 10, 2, 6), seed)
    network.embedding.extend([f for word in WORDS for f in word_features(word)], randomly=True)
    network.embedding.table *= 5
    network.embedding.table = network.embedding.table.astype("float16").astype("float32")
    for layer, name in parameters(network).values():
        weights = layer.get_param(name)
        layer.set_param(name, weights + random.normal(0, 0.1, weights.shape).astype("float32"))
    return network, random


def random_targets(random, size):
    lengths = random.integers(1, 4, size)
    firsts = np.cumsum(lengths) - lengths
    heads = np.zeros((size, size), "float32")
    for dependent in range(size - 1):
        heads[dependent, size - 1 if dependent == 0 else dependent + 1] = 1
    labels = random.dirichlet(np.ones(len(RELATIONS)), size).astype("float32")
    starts = np.isin(np.arange(lengths.sum()), firsts).astype("float32")
    return Targets(
        [WORDS[i] for i in random.integers(0, 8, len(starts))], starts, firsts, heads, labels
    )


def test_gradients_match_finite_differences():
    network, random = small_network(0)
    norms = [word_features(word)[0] for word in WORDS]
    network.embedding.add_frozen(norms, random.normal(0, 0.2, (8, 5)).astype("float32"), random)
    # With three bunsetsu there is one choice, and the reported loss is the tree's cross-entropy.
    batch = prepare_all([random_targets(random, size) for size in (3, 1, 2, 3, 3)], network)
    backpropagate(network, batch, 0.0)
    gradients = {
        key: layer.get_grad(name).copy() for key, (layer, name) in parameters(network).items()
    }
    rows, gradient = network.embedding._gradients[0]
    gradients["table"] = np.zeros_like(network.embedding.table)
    np.add.at(gradients["table"], rows, gradient[:, None])
    arrays = {key: layer.get_param(name) for key, (layer, name) in parameters(network).items()}
    for key, weights in {**arrays, "table": network.embedding.table}.items():
        step = 0.003 * gradients[key] / np.linalg.norm(gradients[key])
        weights += step
        above = backpropagate(network, batch, 0.0)
        weights -= 2 * step
        below = backpropagate(network, batch, 0.0)
        weights += step
        assert (above - below) / 2 == pytest.approx((gradients[key] * step).sum(), rel=0.03), key


@BUILDS
@pytest.mark.parametrize("sizes", [[1], [5], [3, 1, 15, 2, 15], [240, 4], [9, 1, 30, 2] * 11])
def test_fast_scores_equal_plain_scores(sizes, build, monkeypatch):
    monkeypatch.setattr(fast_network, "kernels", build)
    network, random = small_network(1)
    lengths = random.integers(1, 4, sum(sizes))
    word_bounds = np.cumsum([0, *lengths])
    grouping = Grouping(word_bounds, word_bounds[:-1] + lengths // 2, np.cumsum([0, *sizes]))
    pairs = candidate_pairs(grouping.bounds)
    keys = random.integers(0, len(WORDS), word_bounds[-1]).tolist()
    lexicon = Lexicon()
    ids = np.array([lexicon.constant(WORDS[key]).id for key in keys], np.intp)
    words = Words(lexicon, ids, word_bounds[grouping.bounds])
    rows = network.embedding.rows.of(WORDS[key] for key in keys)
    starts, scores = network.model.predict(Inputs(rows, words.bounds, grouping, pairs))

    fast = fast_network.FastNetwork(Weights(**network.parameters()))
    encoded = fast.encode(words)
    found = fast.score_pairs(encoded, grouping, pairs)
    np.testing.assert_allclose(fast.score_starts(encoded), starts, atol=1e-3)
    np.testing.assert_allclose(
        found.arcs + network.output.get_param("b")[0], scores[:, 0], rtol=1e-3, atol=5e-3
    )
    np.testing.assert_allclose(
        found.labels(np.arange(len(scores))), scores[:, 1:], rtol=1e-3, atol=5e-3
    )


def product(build, rows, weights, bias, bits=16):
    out = np.full((len(rows) + 2, products.padded(weights.shape[1])), 7, "float32")
    build.Affine(weights, bias, bits).apply(rows, 0, len(rows), out, 1)
    assert (out[[0, -1]] == 7).all()
    return out[1:-1, : weights.shape[1]]


@BUILDS
@settings(max_examples=40)
@given(
    count=st.integers(1, 210),
    depth=st.integers(1, 70) | st.sampled_from([513, 4095, 4096]),
    width=st.integers(1, 40),
    size=st.sampled_from([1e-4, 1, 1e4]),
)
def test_the_integer_product_is_close_and_cannot_overflow(build, count, depth, width, size):
    random = np.random.default_rng([count, depth, width])
    rows = random.normal(0, size, (count, depth)).astype("float32")
    weights = random.normal(0, 1, (depth, width)).astype("float32")
    bias = random.normal(0, size, width).astype("float32")
    weights[:, 0] = rows[0] / size  # the greatest sum that there can be
    rows[1:2], rows[2:3, 1:] = 0, 0
    found = product(build, rows, weights, bias)
    lengths = np.outer(np.linalg.norm(rows, axis=1), np.linalg.norm(weights, axis=0))
    assert (abs(found - (rows @ weights + bias)) <= 1e-4 * lengths + 1e-6 * size).all()
    np.testing.assert_allclose(product(build, rows[-1:], weights, bias), found[-1:], rtol=1e-5)


@BUILDS
@settings(max_examples=40)
@given(
    count=st.integers(1, 110),
    depth=st.integers(1, 200) | st.sampled_from([512, 4096]),
    width=st.integers(1, 70),
)
def test_every_build_computes_the_8_bit_product_that_python_does(build, count, depth, width):
    random = np.random.default_rng([count, depth, width])
    rows = random.normal(0, 1, (count, depth)).astype("float32")
    weights = random.normal(0, 1, (depth, width)).astype("float32")
    rows[1:2], rows[2:3, 1:], rows[3:4] = 0, 0, 1.0
    weights[:, 0], weights[:, -1:][:] = (
        rows[0],
        -1.0,
    )  # the greatest and the least sum that there can be
    found = product(build, rows, weights, 0.0, bits=8)
    wanted = np.empty((count, products.padded(width)), "float32")
    products.affine(
        rows,
        0,
        count,
        depth,
        8,
        products.PLAIN,
        *products.pack(weights, 0.0, 8, products.PLAIN),
        wanted,
        0,
    )
    lengths = np.outer(np.linalg.norm(rows, axis=1), np.linalg.norm(weights, axis=0)) + 1e-9
    # An input that lies on a rounding boundary may fall either way.
    assert (abs(found - wanted[:, :width]) < 1e-5 * lengths).mean() > 0.9
    assert (abs(found - rows @ weights) <= (0.02 + 0.006 * depth**0.5) * lengths).all()


def test_a_small_cache_of_words_changes_no_vector(monkeypatch):
    network, random = small_network(2)
    weights, lexicon = Weights(**network.parameters()), Lexicon()
    monkeypatch.setattr(fast_network, "CACHED_WORDS", 4)
    kept = fast_network.FastNetwork(weights)
    for turn in range(150):
        # The lexicon grows, and now and then a batch has more words than the cache has room for.
        keys = random.integers(0, min(1 + turn // 5, 8), 12 if turn == 120 else random.integers(5))
        ids = np.array([lexicon.constant(WORDS[key]).id for key in keys], np.intp)
        words = Words(lexicon, ids, np.array([0, len(ids)], np.intp))
        wanted = fast_network.FastNetwork(weights).encode(words).vectors
        np.testing.assert_array_equal(kept.encode(words).vectors, wanted)
