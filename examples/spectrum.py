"""The loudness of each frequency in each frame of a recording."""

import numpy as np


def levels(frames: np.ndarray) -> np.ndarray:
    """Each frequency's magnitude, as a share of its frame's loudest."""
    magnitude = np.abs(np.fft.rfft(frames))
    return magnitude / magnitude.max(axis=-1, keepdims=True)


if __name__ == "__main__":
    print(levels(np.array([[1.0, 0.0, -1.0, 0.0], [0.0, 0.0, 0.0, 0.0]])))  # A tone, and a pause.
