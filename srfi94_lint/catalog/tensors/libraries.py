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
    module: str
    """How code usually spells the module that has its `sqrt` and `where`."""
    is_single: bool = True
    """Its floats are float32 unless the code says otherwise."""
    has_gradients: bool = True
    flushes: bool = False
    """A result below the least normal float can become 0."""

    # Its own words for each remedy. One that it lacks is empty.
    clamp: str = ""
    relu: str = ""
    to_single: str = 'x.astype("float32")'
    finfo: str = "np.finfo(dtype)"
    safe_norm: str = ""
    safe_std: str = ""


TORCH = Library(
    "PyTorch",
    number.TORCH,
    ("torch", "torchvision", "torchaudio", "lightning", "pytorch_lightning"),
    "torch.Tensor",
    "torch",
    clamp="torch.clamp",
    relu="torch.relu",
    to_single="x.float()",
    finfo="torch.finfo(x.dtype)",
    safe_norm="torch.linalg.vector_norm",
    safe_std="torch.std",
)
JAX = Library(
    "JAX",
    number.JAX,
    ("jax", "flax", "equinox", "haiku", "chex"),
    "jax.Array",
    "jnp",
    flushes=True,
    clamp="jnp.clip",
    relu="jax.nn.relu",
    finfo="jnp.finfo(x.dtype)",
)
TENSORFLOW = Library(
    "TensorFlow",
    number.TENSORFLOW,
    ("tensorflow",),
    "tensorflow.Tensor",
    "tf",
    flushes=True,
    clamp="tf.clip_by_value",
    relu="tf.nn.relu",
    to_single="tf.cast(x, tf.float32)",
)
KERAS = Library(
    "Keras",
    number.KERAS,
    ("keras",),
    "keras.KerasTensor",
    "keras.ops",
    flushes=True,
    clamp="keras.ops.clip",
    relu="keras.ops.relu",
    to_single='keras.ops.cast(x, "float32")',
)
PANDAS = Library(
    "pandas",
    number.PANDAS,
    ("pandas",),
    "pandas.Series",
    "np",
    is_single=False,
    has_gradients=False,
)

LIBRARIES = (TORCH, JAX, TENSORFLOW, KERAS, PANDAS)


def libraries_in(form: int) -> list[Library]:
    """The libraries whose array a value of this form may be."""
    return [library for library in LIBRARIES if form & library.bit]
