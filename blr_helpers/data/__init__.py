"""Generated data sets, where the truth is known, and real ones, where it is not."""

from .generated import Dataset, generate, noisy_line, offset_sine

# What the analysis shares with the reader of tables. These are not public.
from .reading.cells import as_number, is_missing, looks_like_date, tidy  # noqa: F401
from .reading.limits import check_shape  # noqa: F401
from .reading.messages import check_name, counted, quoted  # noqa: F401
from .real import co2, diabetes, engel, nile, penguins, stack_loss

__all__ = [
    "Dataset",
    "co2",
    "diabetes",
    "engel",
    "generate",
    "nile",
    "noisy_line",
    "offset_sine",
    "penguins",
    "stack_loss",
]
