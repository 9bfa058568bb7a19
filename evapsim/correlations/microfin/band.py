"""A poor and a good microfin tube, by our judgement from what tests have shown."""

import numpy as np

from evapsim.arrays import Array

# The default model's mean error is about 25 %.
POOR_HTC, GOOD_HTC = 0.75, 1.25
# Thome's Engineering Data Book III: 3 to 4 times the plain tube at low flow, for 1 to 1.5 times its friction.
POOR_HIGHEST_GAIN = 3.0
GOOD_FRICTION = 0.7


def htc_in_band(htc: Array, plain: Array, band: Array) -> Array:
    poor = np.maximum(np.minimum(POOR_HTC * htc, POOR_HIGHEST_GAIN * plain), np.minimum(htc, plain))
    return htc + np.abs(band) * (np.where(band < 0, poor, GOOD_HTC * htc) - htc)


def friction_in_band(gradient: Array, plain: Array, band: Array) -> Array:
    good = np.maximum(GOOD_FRICTION * gradient, np.minimum(gradient, plain))
    return gradient + np.maximum(band, 0) * (good - gradient)
