"""Fit the delay-time model: give each pick to its earliest wave, solve, reweigh, and repeat."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.spatial import KDTree

from seisproc.arrays import Array, spaced
from seisproc.core.statics.curve import Curve
from seisproc.core.statics.lattice import Lattice, differences, operator
from seisproc.core.statics.layers import Layers, is_uphole
from seisproc.core.statics.misfit import (
    WILD,
    pick_weights,
    scatter,
    shot_deviations,
    usual_shot,
)
from seisproc.core.statics.traveltimes import Traveltimes

CELLS_IN_SPREAD = 6  # velocities vary over this part of the far offset; delays take the rest
FAR = 90  # percentile of the offsets
NEIGHBOURS = 4
# What is expected before any pick is seen, as standard deviations:
DELAY_STEP = 0.15  # of the usual delay, from one station to the next
SLOWNESS_STEP = 0.05  # of the layer's slowness, from one cell to the next
NEAREST = 0.01  # station spacings; sites closer than this are tied no harder
CROSSOVER_DOUBT = 1.3  # at first, picks within this factor of a crossover are left aside
SETTLING_STEPS = 3
SETTLED = 5e-4  # share of the usual delay; when most delays move by less, the fit is done
GRADIENTS = np.r_[0, np.geomspace(0.05, 20, 40)]  # tried, over the direct arrivals' reach
GRADIENT_GAIN = 0.05  # share of the direct arrivals' misfit that a gradient must remove
GRADIENT_PICKS = 5000
SOLVER_TOLERANCE, SOLVER_STEPS = 2e-3, 1000
FEWEST_DIRECT, PLAINLY_DIRECT = 2, 0.2  # picks, and their share of those given to the direct wave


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

    def settled(self, layers: Layers, curve: Curve, used: Array) -> Layers:
        """With the waves told apart by offset alone, until the delays are roughly right."""
        distance = self.times.distance
        nearer, farther = (
            np.searchsorted(curve.crossovers, distance * factor)
            for factor in (1 / CROSSOVER_DOUBT, CROSSOVER_DOUBT)
        )
        wave = np.where(is_uphole(self.times), 0, nearer)
        plain = used & ((nearer == farther) | is_uphole(self.times))
        layers = self._with_gradient(layers, plain & (wave == 0))
        for _ in range(SETTLING_STEPS):
            layers = self._step(layers, plain, wave)
        return layers

    def refined(self, layers: Layers, used: Array, steps: int) -> Layers:
        for _ in range(steps):
            wave = layers.arrivals(self.times, self.means).argmin(axis=0)
            before = layers.delays[-1]
            layers = self._step(self._with_gradient(layers, used & (wave == 0)), used, wave)
            if np.percentile(np.abs(layers.delays[-1] - before), FAR) < SETTLED * scatter(before):
                break
        return layers

    def residual(self, layers: Layers) -> Array:
        return self.times.time - layers.arrivals(self.times, self.means).min(axis=0)

    def direct_misfit(self, layers: Layers) -> float | None:
        """As a share of their times. None if no picks are plainly too early for head waves."""
        arrivals, time = layers.arrivals(self.times, self.means), self.times.time
        direct = arrivals.argmin(axis=0) == 0
        early = time < arrivals[1:].min(axis=0) - WILD * scatter(time - arrivals.min(axis=0))
        if np.count_nonzero(direct & early) < max(FEWEST_DIRECT, PLAINLY_DIRECT * direct.sum()):
            return None
        return scatter((1 - arrivals[0] / time)[direct])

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

    def _step(self, layers: Layers, used: Array, wave: Array) -> Layers:
        times = self.times
        residual = times.time - np.choose(wave, layers.arrivals(times, self.means))
        usual = scatter((residual / times.doubt)[used])
        shots = sparse.diags_array(1 / shot_deviations(layers.shot_errors, usual))
        prior = sparse.block_diag([shots, self.roughness], "csr")
        unknowns = np.r_[layers.shot_errors, layers.slowness.flat, layers.delays.flat]
        normal = prior.T @ prior
        pull = -(normal @ unknowns)
        for layer in range(len(layers.slowness)):
            if len(rows := np.flatnonzero(used & (wave == layer))):
                own = max(usual, scatter((residual / times.doubt)[rows]))
                weight = pick_weights(residual[rows], times.doubt[rows], own)
                design = self._design(layers, layer, rows)
                design.data *= np.repeat(weight, np.diff(design.indptr))
                normal = normal + design.T @ design
                pull += design.T @ (weight * residual[rows])
        common = np.zeros(len(unknowns))
        common[: times.shots] = usual_shot(layers.shot_errors, usual) * np.sqrt(len(times)) / usual
        pull -= common * (common @ unknowns)
        return _with_unknowns(layers, unknowns + _solved(normal.tocsr(), common, pull))

    def _design(self, layers: Layers, layer: int, rows: Array) -> sparse.csr_array:
        """How the times of one layer's picks change with the unknowns."""
        some, count = self.times.take(rows), len(rows)
        branch = layers.head(some, layer - 1) if layer else layers.direct(some, layers.gradient)
        free = bool(layer) or not self.weathering_known
        blocks = [sparse.csr_array((count, len(one))) for one in (*layers.slowness, *layers.delays)]
        blocks[layer] = sparse.diags_array(free * branch.length) @ self.means[rows]
        if layer:
            ends = np.c_[some.source, some.receiver]
            blocks[len(layers.slowness) + layer - 1] = operator(
                ends, branch.shares, len(some.sites)
            )
        shots = operator(some.shot[:, None], np.ones((count, 1)), some.shots)
        return sparse.hstack([shots, *(block.tocsr() for block in blocks)], "csr")


def _roughness(times: Traveltimes, start: Layers) -> sparse.csr_array:
    """Gives the steps in slowness and delay, each over what is expected of it."""
    plan = times.sites[:, :2]
    away, near = KDTree(plan).query(plan, min(NEIGHBOURS + 1, len(plan)))
    pairs = np.c_[np.repeat(np.arange(len(plan)), near.shape[1]), near.flat]
    wander = np.sqrt(NEIGHBOURS * np.maximum(away.ravel() / times.spacing, NEAREST))
    between_sites, between_nodes = differences(pairs, 1 / wander, len(plan)), start.lattice.steps()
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
