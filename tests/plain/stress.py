"""The plain version of the stress that the kernels of `stress` compute."""

import numpy as np


def plain_stress(points, delays, pairs, lower, upper, weights):
    lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1) + delays[pairs].sum(axis=1)
    return weights / weights.mean() @ (lengths - np.clip(lengths, lower, upper)) ** 2
