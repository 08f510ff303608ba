"""The regression's short cuts, against one dense Gaussian of all the unknowns."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist
from temperature.field.synthetic import USUAL, made

from thermlog.temperature.field import fit
from thermlog.temperature.field.response import MEAN_FLOW, first_shape
from thermlog.temperature.field.surface import places


class Dense:
    """Every well's ln q, the shared unknowns and every well's own, with no knots."""

    def __init__(self, wells, surface, posteriors):
        self.posteriors, spreads = posteriors, surface.spreads
        points = places([well.site for well in wells], False)
        apart = 2.146 * cdist(points, points) / spreads.reach
        of_flow = spreads.spread**2 * (1 + apart) * np.exp(-apart)
        of_flow += spreads.local**2 * np.eye(len(wells))
        sizes = [len(posteriors[0].shared_mean), *(p.column.own_tc.shape[1] for p in posteriors)]
        variance = np.ones(sum(sizes))
        variance[first_shape(posteriors[0].column.errors) : sizes[0]] = spreads.shape**2
        self.prior, self.ends = block_diag(of_flow, np.diag(variance)), np.cumsum(sizes)
        rows, residual, noise, well = [], [], [], []
        for at, read in ((at, p.readings) for at, p in enumerate(posteriors) if p.readings):
            rows.append(self.rows(at, read.observed.flow, read.observed.shared, read.response.own))
            residual.append(read.observed.residual)
            noise.append(read.update.noise + read.update.extra)
            well.append(np.full(len(noise[-1]), at))
        self.design, self.y, self.noise, self.well = map(
            np.concatenate, (rows, residual, noise, well)
        )

    def rows(self, at, flow, shared, own):
        wells = len(self.posteriors)
        rows = np.zeros((len(flow), len(self.prior)))
        rows[:, at], rows[:, wells : wells + self.ends[0]] = flow, shared
        rows[:, wells + MEAN_FLOW] = flow * self.posteriors[at].column.errors.flow
        rows[:, wells + self.ends[at] : wells + self.ends[at + 1]] = own
        return rows

    def posterior(self, used=slice(None)):
        x = self.design[used]
        gain = self.prior @ x.T @ np.linalg.inv(x @ self.prior @ x.T + np.diag(self.noise[used]))
        return gain @ self.y[used], self.prior - gain @ x @ self.prior


@pytest.fixture(scope="module")
def fitted():
    _, wells, config = made(replace(USUAL, wells=12, kind="bht", false=0.2), 1)
    found, original = [], fit._posteriors
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fit, "_posteriors", lambda *given: found.append(original(*given)) or found[0])
        solutions = fit.fit_wells(wells, config).solutions
    regression, posteriors, responses = found[0]
    return Dense(wells, regression.surface, posteriors), responses, solutions


def test_the_mean_and_the_band_are_those_of_the_dense_posterior(fitted):
    dense, responses, solutions = fitted
    (mean, covariance), wells = dense.posterior(), len(solutions)
    assert {bool(each.readings) for each in dense.posteriors} == {True, False}
    for at, posterior in enumerate(dense.posteriors):
        ours, response = posterior.mean(), responses[at]
        area = posterior.column.errors.flow * mean[wells + MEAN_FLOW]
        assert ours.log_flow == approx(mean[at] + area, abs=1e-4)
        assert ours.shared == approx(mean[wells:][: dense.ends[0]], abs=1e-3)
        assert ours.own == approx(mean[wells:][dense.ends[at] : dense.ends[at + 1]], abs=1e-3)
        rows = dense.rows(at, response.flow, response.shared, response.own)
        assert solutions[at].sigma == approx(np.diag(rows @ covariance @ rows.T) ** 0.5, rel=1e-3)


def test_the_blind_check_is_a_refit_without_the_well(fitted):
    dense = fitted[0]
    for at in np.unique(dense.well):
        own, update = dense.well == at, dense.posteriors[at].readings.update
        (mean, covariance), rows = dense.posterior(~own), dense.design[own]
        ours = np.linalg.inv(update.blind_precision)
        assert ours @ update.pull == approx(dense.y[own] - rows @ mean, abs=0.01)
        assert ours == approx(rows @ covariance @ rows.T + np.diag(dense.noise[own]), rel=1e-3)
