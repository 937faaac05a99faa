"""The loudness of each frequency in a recording."""

import numpy as np


def levels(samples: np.ndarray) -> np.ndarray:
    """Each frequency's magnitude, as a share of the loudest."""
    magnitude = np.abs(np.fft.rfft(samples))
    return magnitude / magnitude.max()


if __name__ == "__main__":
    print(levels(np.zeros(8)))  # Silence.
