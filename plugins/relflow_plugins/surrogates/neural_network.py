"""An ensemble of small perceptrons with one tanh layer, as in Zhang (2009), chapter 10."""

import warnings

import numpy as np
from pydantic import Field

from relflow import Array, Options, Plugin, Surrogate, Task

from ..support.learning.weighting import nearness_weights, typical_size

#: Inputs are shrunk so that the limit state lies where tanh still bends.
_INPUT_SCALE = 0.25
#: Small targets need only small weights. Larger ones give ripples between the runs, which SORM reads as curvature.
_TARGET_SIZE = 0.5
#: The sinh is all but straight up to this many typical sizes of g, so that it bends no ordinary limit state.
_STRAIGHT = 5.0
_ITERATIONS = 300
_BLOCK = 8192


class NeuralNetworkOptions(Options):
    neurons: int = Field(12, ge=1, le=500, description="The width of each network's hidden layer.")
    members: int = Field(4, ge=2, le=50, description="The networks in the ensemble. Their scatter is its spread.")


class NeuralNetwork(Surrogate):
    """g = scale·sinh(a plane + the networks' mean).

    The plane carries on where the runs end and tanh goes flat. The sinh keeps huge values from swamping the rest.
    """

    def __init__(self, options: NeuralNetworkOptions, rng: np.random.Generator) -> None:
        self._neurons = options.neurons
        self._seeds = rng.integers(2**31, size=options.members)

    def fit(self, u: Array, g: Array) -> None:
        self._scale = _STRAIGHT * typical_size(g[: 2 * u.shape[1] + 4])
        y = np.arcsinh(g / self._scale)
        weights = nearness_weights(y)
        root, ones_and_u = np.sqrt(weights), np.column_stack([np.ones(len(u)), u])
        plane = np.linalg.lstsq(ones_and_u * root[:, None], y * root, rcond=None)[0]
        rest = y - ones_and_u @ plane
        unit = float(np.sqrt(np.average(rest**2, weights=weights))) / _TARGET_SIZE
        trained = [self._train(u * _INPUT_SCALE, rest / (unit or 1), weights, seed) for seed in self._seeds]
        inner, biases, outer, offsets = map(np.array, zip(*trained, strict=True))
        self._inner, self._biases = np.hstack(list(inner)) * _INPUT_SCALE, biases.ravel()
        self._outer, self._offsets, self._slopes = outer * unit, offsets * unit + plane[0], plane[1:]

    def predict(self, u: Array) -> Array:
        return self._scale * np.sinh(self._members(u).mean(axis=1))

    def spread(self, u: Array) -> Array:
        members = self._members(u)
        return self._scale * np.cosh(members.mean(axis=1)) * members.std(axis=1, ddof=1)

    def gradient(self, u: Array) -> Array:
        return self._scale * np.cosh(self._members(u).mean(axis=1))[:, None] * self._inner_gradient(u)

    def hessian(self, u: Array) -> Array:
        hidden, slopes, y = self._hidden(u), self._inner_gradient(u), self._members(u).mean(axis=1)[:, None, None]
        bends = -2 * hidden * (1 - hidden**2) * self._mean_outer
        inner_hessian = (self._inner * bends[:, None, :]) @ self._inner.T
        return self._scale * (np.cosh(y) * inner_hessian + np.sinh(y) * slopes[:, :, None] * slopes[:, None, :])

    def _inner_gradient(self, u: Array) -> Array:
        return ((1 - self._hidden(u) ** 2) * self._mean_outer) @ self._inner.T + self._slopes

    @property
    def _mean_outer(self) -> Array:
        return self._outer.ravel() / len(self._outer)

    def _hidden(self, u: Array) -> Array:
        return np.tanh(u @ self._inner + self._biases)

    def _members(self, u: Array) -> Array:
        layers = (self._hidden(block) for block in np.array_split(u, len(u) // _BLOCK + 1))
        outputs = [np.einsum("pmh,mh->pm", layer.reshape(-1, *self._outer.shape), self._outer) for layer in layers]
        return np.clip(np.concatenate(outputs) + self._offsets + (u @ self._slopes)[:, None], -200, 200)

    def _train(self, inputs: Array, targets: Array, weights: Array, seed: int) -> tuple[Array, Array, Array, float]:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPRegressor

        network = MLPRegressor(
            hidden_layer_sizes=(self._neurons,),
            activation="tanh",
            solver="lbfgs",
            alpha=1e-3,
            tol=1e-7,
            max_iter=_ITERATIONS,
            random_state=int(seed),
        )
        with warnings.catch_warnings():
            # The fit is judged against the true model, not by whether the optimiser came to rest.
            warnings.simplefilter("ignore", ConvergenceWarning)
            network.fit(inputs, targets, sample_weight=weights)
        return network.coefs_[0], network.intercepts_[0], network.coefs_[1][:, 0], network.intercepts_[1][0]


def neural_network(task: Task, options: NeuralNetworkOptions) -> Surrogate:
    """A small ensemble of smooth neural networks, with an analytic gradient and Hessian."""
    return NeuralNetwork(options, task.rng(0))


PLUGIN = Plugin(neural_network, NeuralNetworkOptions)
