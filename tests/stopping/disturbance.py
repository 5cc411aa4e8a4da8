"""Functions as another processor would compute them: the same but for the last bits."""

import zlib

import numpy as np

HALF_EPS = {np.dtype(kind): float(np.finfo(kind).eps) / 2 for kind in (np.float32, np.float64)}


def jitter(x, seed):
    """A number in [−1, 1] that looks random, but is the same whenever x is."""
    return zlib.crc32(x.tobytes(), seed) * 0.6180339887 % 1 * 2 - 1


def disturbed(function, seed):
    """`function` with each number that it returns moved by up to two units in its last place."""

    def other(x):
        value = np.asarray(function(x))
        if (unit := HALF_EPS.get(value.dtype)) is None:
            return value
        moved = [
            entry * (1 + round(2.49 * jitter(x, seed + 7919 * i)) * unit)
            for i, entry in enumerate(value.ravel().tolist())
        ]
        return np.array(moved, value.dtype).reshape(value.shape)

    return other
