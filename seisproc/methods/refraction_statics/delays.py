"""Fit the delay-time model: share each pick among its earliest waves, solve, and repeat."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from seisproc.arrays import Array, spaced
from seisproc.methods.refraction_statics.curve import Curve
from seisproc.methods.refraction_statics.lattice import Lattice, differences, operator
from seisproc.methods.refraction_statics.layers import FEWEST_DIRECT, Layers, is_uphole
from seisproc.methods.refraction_statics.misfit import (
    WILD,
    pick_weights,
    scatter,
    shot_deviations,
    usual_shot,
)
from seisproc.methods.refraction_statics.traveltimes import Traveltimes
from seisproc.survey.neighbours import nearness

CELLS_IN_SPREAD = 6  # velocities vary over this part of the far offset; delays take the rest
FAR = 90  # percentile of the offsets
NEIGHBOURS = 10  # sites to which each is tied, so that a line of sources reaches its receivers
# What is expected before any pick is seen, as standard deviations:
DELAY_STEP = 0.15  # of the usual delay, from one station to the next
SLOWNESS_STEP = 0.06  # of the layer's slowness, from one cell to the next
NEAREST = 0.01  # station spacings; sites closer than this are tied no harder
CROSSOVER_DOUBT = 1.3  # at first, picks within this factor of a crossover are left aside
SHARED = 2.0  # scatters after the first wave, at which another has no more share in a pick
SETTLING_STEPS, MOST_STEPS = 3, 50
FULL_STEPS = 2  # later ones shrink, or picks would swing between two waves for ever
SETTLED = 5e-4  # share of the usual delay; when most delays move by less, the fit is done
GRADIENTS = np.r_[0, np.geomspace(0.05, 20, 40)]  # tried, over the direct arrivals' reach
GRADIENT_GAIN = 0.05  # share of the direct arrivals' misfit that a gradient must remove
GRADIENT_PICKS = 5000
SOLVER_TOLERANCE, SOLVER_STEPS = 2e-3, 1000


def starting_layers(times: Traveltimes, curve: Curve, weathering: float | None) -> Layers:
    """Flat layers. `weathering` is a velocity that is known."""
    cell = max(np.percentile(times.offset, FAR) / CELLS_IN_SPREAD, times.spacing)
    lattice = Lattice.over(times.sites[:, :2], cell)
    slowness = np.outer(curve.slowness, np.ones(lattice.size))
    if weathering:
        slowness[0] = 1 / weathering
    delays = np.outer(curve.intercepts / 2, np.ones(len(times.sites)))
    return Layers(lattice, slowness, 0.0, delays, np.zeros(times.shots))


class DelayFit:
    """The unknowns are the shots' errors, then all slownesses, then all delays."""

    def __init__(self, times: Traveltimes, start: Layers, weathering_known: bool) -> None:
        self.times, self.weathering_known = times, weathering_known
        self.means = start.lattice.means(times.source, times.receiver)
        self.roughness = _roughness(times, start)

    def settled(self, layers: Layers, curve: Curve) -> Layers:
        """With the waves told apart by offset alone, until the delays are roughly right."""
        distance = self.times.distance
        nearer, farther = (
            np.searchsorted(curve.crossovers, distance * factor)
            for factor in (1 / CROSSOVER_DOUBT, CROSSOVER_DOUBT)
        )
        wave = np.where(is_uphole(self.times), 0, nearer)
        plain = (nearer == farther) | is_uphole(self.times)
        layers = self._with_gradient(layers, plain & (wave == 0))
        for _ in range(SETTLING_STEPS):
            layers = self._step(layers, plain, np.eye(len(layers.slowness))[:, wave])
        return layers

    def refined(self, layers: Layers) -> Layers:
        every = np.ones(len(self.times), bool)
        for step in range(1, MOST_STEPS + 1):
            shares, before = self._shares(layers), layers.delays[-1]
            layers = self._with_gradient(layers, shares[0] > 0.5)
            layers = self._step(layers, every, shares, min(FULL_STEPS / step, 1))
            if np.percentile(np.abs(layers.delays[-1] - before), FAR) < SETTLED * scatter(before):
                break
        return layers

    def withheld(self, layers: Layers, fold: Array) -> Array:
        """The fold's residuals in a fit to the other picks. The model is all but linear."""
        blind = self._step(layers, ~fold, self._shares(layers))
        return (self.times.time - blind.arrivals(self.times, self.means).min(axis=0))[fold]

    def _shares(self, layers: Layers) -> Array:
        """(wave, pick). Waves that come within the picks' scatter share a pick, so none jumps."""
        arrivals = layers.arrivals(self.times, self.means)
        first = arrivals.min(axis=0)
        shares = np.maximum(1 - (arrivals - first) / (SHARED * scatter(self.times.time - first)), 0)
        return np.asarray(shares / shares.sum(axis=0))

    def _with_gradient(self, layers: Layers, direct: Array) -> Layers:
        rows = np.flatnonzero(direct)
        if self.weathering_known or len(rows) < FEWEST_DIRECT:
            return layers
        rows = rows[spaced(len(rows), GRADIENT_PICKS)]
        near, slowness = self.times.take(rows), self.means[rows] @ layers.slowness[0]
        time = near.time - layers.shot_errors[near.shot] - layers.direct(near, 0).rest
        gradients = GRADIENTS / np.percentile(near.distance, FAR)
        modelled = np.array([layers.direct(near, g).length * slowness for g in gradients])
        scales = np.median(time / modelled.clip(1e-9), axis=1)
        misfits = np.abs(time - scales[:, None] * modelled).mean(axis=1)
        misfits[0] *= 1 - max(GRADIENT_GAIN, 1 / np.sqrt(len(rows)))
        best, scaled = misfits.argmin(), layers.slowness.copy()
        scaled[0] *= max(scales[best], 1 / WILD)
        return replace(layers, gradient=gradients[best], slowness=scaled)

    def _step(self, layers: Layers, used: Array, shares: Array, length: float = 1) -> Layers:
        times = self.times
        residual = times.time - _mixed(layers.arrivals(times, self.means), shares)
        usual = scatter((residual / times.doubt)[used])
        shots = sparse.diags_array(1 / shot_deviations(layers.shot_errors, usual))
        prior = sparse.block_diag([shots, self.roughness], "csr")
        unknowns = np.r_[layers.shot_errors, layers.slowness.flat, layers.delays.flat]
        own = _scatters(residual / times.doubt, shares * used, usual)
        weight = used * pick_weights(residual, times.doubt, own)
        design = self._design(layers, shares * weight)
        normal = prior.T @ prior
        pull = design.T @ (weight * residual) - normal @ unknowns
        normal = normal + design.T @ design
        common = np.zeros(len(unknowns))
        common[: times.shots] = usual_shot(layers.shot_errors, usual) * np.sqrt(len(times)) / usual
        pull -= common * (common @ unknowns)
        return _with_unknowns(layers, unknowns + length * _solved(normal.tocsr(), common, pull))

    def _design(self, layers: Layers, weights: Array) -> sparse.csr_array:
        """How the times change with the unknowns, given the weight of each (wave, pick)."""
        times, branches = self.times, layers.branches(self.times)
        ends = np.c_[times.source, times.receiver]
        lengths = weights * [branch.length for branch in branches]
        lengths[0] *= not self.weathering_known
        shots = operator(times.shot[:, None], weights.sum(axis=0)[:, None], times.shots)
        slownesses = [sparse.diags_array(length) @ self.means for length in lengths]
        delays = [
            operator(ends, weight[:, None] * branch.shares, len(times.sites))
            for weight, branch in zip(weights[1:], branches[1:])
        ]
        return sparse.hstack([shots, *slownesses, *delays], "csr")


def _mixed(arrivals: Array, shares: Array) -> Array:
    return np.sum(shares * np.where(shares > 0, arrivals, 0), axis=0)


def _scatters(residual: Array, shares: Array, least: float) -> Array:
    """For each pick, that of its wave: the direct wave often fits less well than head waves."""
    own = [scatter(residual[share > 0.5]) if (share > 0.5).any() else least for share in shares]
    return np.maximum(own @ shares, least)


def _roughness(times: Traveltimes, start: Layers) -> sparse.csr_array:
    """Gives the steps in slowness and delay, each over what is expected of it."""
    plan = times.sites[:, :2]
    near = nearness(plan, plan, NEIGHBOURS).tocoo()
    away = np.hypot(*(plan[near.row] - plan[near.col]).T) / times.spacing
    share = near.data / near.sum(axis=1).mean()
    tie = np.sqrt(share / np.maximum(away, NEAREST))
    between_sites = differences(np.c_[near.row, near.col], tie, len(plan))
    between_nodes = start.lattice.steps()
    return sparse.block_diag(
        [between_nodes / (SLOWNESS_STEP * layer.mean()) for layer in start.slowness]
        + [between_sites / (DELAY_STEP * scatter(layer)) for layer in start.delays],
        "csr",
    )


def _solved(normal: sparse.csr_array, row: Array, pull: Array) -> Array:
    """The normal equations with one more row, which is kept apart since it would fill them."""
    diagonal = normal.diagonal() + row**2
    scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1))

    def product(scaled: Array) -> Array:
        change = scale * scaled
        return scale * (normal @ change + row * (row @ change))

    system = LinearOperator(normal.shape, product, dtype=float)
    return scale * cg(system, scale * pull, rtol=SOLVER_TOLERANCE, maxiter=SOLVER_STEPS)[0]


def _with_unknowns(layers: Layers, unknowns: Array) -> Layers:
    edges = np.cumsum([layers.shot_errors.size, layers.slowness.size])
    errors, slowness, delays = np.split(unknowns, edges)
    slowness, delays = slowness.reshape(layers.slowness.shape), delays.reshape(layers.delays.shape)
    return replace(layers, shot_errors=errors, slowness=slowness, delays=delays)
