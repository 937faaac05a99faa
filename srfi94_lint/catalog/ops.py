"""The operations that the analysis and the evidence know by name."""

from __future__ import annotations

from enum import Enum, auto


class Op(Enum):
    """What made a value. `Op(row.concept)` is the operation of a catalog row."""

    # Where a value comes from.
    LITERAL = auto()
    PARAMETER = auto()
    GLOBAL = auto()
    CAPTURED = auto()  # A variable of an enclosing function.
    ENTITY = auto()  # A module, class or function of the project.
    EXTERNAL = auto()  # Something in a library.
    FUNCTION = auto()  # A `def` or a lambda that ran, with its closure.
    INSTANCE = auto()
    ATTRIBUTE = auto()
    ITEM = auto()  # `owner[index]`.
    CALL = auto()  # The result of a call that was not followed.
    QUERY = auto()  # The result of a call that changes nothing.
    DECLARED = auto()  # A value that is known by its annotation.
    UNKNOWN = auto()

    # Paths and changes.
    CHOICE = auto()  # One value for each path of a fork.
    CARRIED = auto()  # What earlier iterations, or an interrupted block, left in a variable.
    CHANGED = auto()  # A value after its contents may have been written.
    LATER_TEST = auto()  # Stands for a test that comes after the operation.

    # Collections and iterators.
    COLLECTION = auto()
    ELEMENT = auto()  # One element.
    EACH = auto()  # All the elements at once.
    AS_ARRAY = auto()  # A value as NumPy reads it.
    SLICE = auto()
    RANGE_OBJECT = auto()
    RANGE_INDEX = auto()  # The counter of a loop over `range` or `enumerate`.
    ZIP = auto()
    ENUMERATE = auto()
    MAP = auto()
    ITERATOR = auto()  # `iter(x)` or `reversed(x)`.
    EFFECTFUL_ITERATOR = auto()  # It runs unseen code when it is consumed.
    SELECTION = auto()  # `array[mask]`.
    BLEND = auto()  # An array whose elements come from several values.
    BLEND_PART = auto()

    # Lengths.
    LEN = auto()
    FILTERED_LEN = auto()
    UNION_LEN = auto()
    OVERLAP_LEN = auto()  # Of an intersection or a difference of sets.
    RANGE_LEN = auto()
    ITEM_COUNT = auto()  # How many items an unknown iterable gave.

    # Conditions.
    COMPARE = auto()
    PREDICATE = auto()  # `isnan`, `isinstance`, `is None` and the like.
    TRUTH = auto()
    NOT = auto()
    BOTH = auto()  # `&` of two conditions.
    EITHER = auto()
    ALL = auto()  # Of a mask.
    ANY = auto()
    QUANTIFIER = auto()  # `all` or `any` over an iterable.
    IDENTITY = auto()
    MEMBERSHIP = auto()

    # Results of library models.
    PATH = auto()
    TOTAL_SECONDS = auto()
    FINFO = auto()
    FLOAT_LIMIT = auto()
    STRUCT_FIELD = auto()
    RANDOM_GENERATOR = auto()
    DISTRIBUTION = auto()
    POSITIONS = auto()  # The indices at which a mask holds.
    NAN_TO_NUM = auto()

    # What a check can be about, besides a row.
    DECLARATION = auto()
    INDEX = auto()
    PRECONDITION = auto()  # Of a signature.
    OTHER = auto()  # A concept that no code needs by name.

    # The concepts of catalog rows.
    ADD = "add"
    SUB = "sub"
    MUL = "mul"
    DIV = "div"
    FLOORDIV = "floordiv"
    MOD = "mod"
    POW = "pow"
    SQUARE = "square"
    NEG = "neg"
    ABS = "abs"
    SQRT = "sqrt"
    EXP = "exp"
    LOG = "log"
    LOG1P = "log1p"
    LOGIT = "logit"
    SIGMOID = "sigmoid"
    SOFTMAX = "softmax"
    LOG_SOFTMAX = "log_softmax"
    RELU = "relu"
    SIN = "sin"
    COS = "cos"
    TAN = "tan"
    ASIN = "asin"
    ACOS = "acos"
    ATAN = "atan"
    TANH = "tanh"
    ATANH = "atanh"
    HYPOT = "hypot"
    TRUNC = "trunc"
    FLOOR = "floor"
    CEIL = "ceil"
    ROUND = "round"
    MAX = "max"  # Of two operands. `GREATEST` is of a collection.
    MIN = "min"
    SHIFT = "shift"
    BIT_AND = "and"
    RANGE = "range"
    CONVERT = "same"  # A conversion or a copy that keeps the value.
    TO_SINGLE = "narrow"
    REAL_PART = "real part"
    REARRANGE = "arrange"
    MIX = "mix"  # Elements of several operands, or zeros.
    SUM = "sum"
    PROD = "prod"
    MEAN = "mean"  # A mean or a median.
    QUANTILE = "quantile"
    GREATEST = "greatest"
    LEAST = "least"
    EXTENT = "extent"  # The greatest less the least.
    SPREAD = "spread"  # A variance or a standard deviation.
    NORM = "norm"
    DOT = "dot"
    TRACE = "trace"
    COUNT = "count"
    BIN_COUNTS = "tally"
    POSITION = "position"
    CORRELATION = "correlation"
    INVERSE = "inverse"
    DETERMINANT = "determinant"
    ZEROS = "zeros"
    GRID = "grid"  # `arange` or `linspace`.
    DRAW = "draw"  # A random number between bounds.
    NORMAL = "normal"
    CLOCK = "clock"
    FILE_SIZE = "size"

    __hash__ = object.__hash__  # `Enum` hashes the name, in Python.

    @classmethod
    def _missing_(cls, value: object) -> Op:
        return cls.OTHER
