"""What holds for a library as a whole."""

from dataclasses import dataclass

from srfi94_lint.values import number


@dataclass(frozen=True, slots=True, eq=False)
class Library:
    name: str
    bit: int
    """Marks its arrays in a `Number`'s form."""
    packages: tuple[str, ...]
    """A module that imports one of these may be handed its arrays."""
    array: str
    """The class whose name the table's methods stand under."""
    is_single: bool = True
    """Its floats are float32 unless the code says otherwise."""
    has_gradients: bool = True
    flushes: bool = False
    """A result below the least normal float can become 0."""


TORCH = Library(
    "PyTorch",
    number.TORCH,
    ("torch", "torchvision", "torchaudio", "lightning", "pytorch_lightning"),
    "torch.Tensor",
)
JAX = Library(
    "JAX", number.JAX, ("jax", "flax", "equinox", "haiku", "chex"), "jax.Array", flushes=True
)
TENSORFLOW = Library("TensorFlow", number.TENSORFLOW, ("tensorflow",), "tf.Tensor", flushes=True)
KERAS = Library("Keras", number.KERAS, ("keras",), "keras.KerasTensor", flushes=True)
PANDAS = Library(
    "pandas", number.PANDAS, ("pandas",), "pandas.Series", is_single=False, has_gradients=False
)

LIBRARIES = (TORCH, JAX, TENSORFLOW, KERAS, PANDAS)


def libraries_in(form: int) -> list[Library]:
    """The libraries whose array a value of this form may be."""
    return [library for library in LIBRARIES if form & library.bit]
