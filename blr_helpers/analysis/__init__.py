"""From a table to a checked model, with its weights and predictions in the table's own units."""

from .analysing import Analysis, analyse
from .checking import check, replicate
from .columns import describe
from .comparing import compare
from .encoding import BASES, encode
from .example import example_table
from .prior_checking import check_prior
from .saving import save_csv
from .selecting import select
from .showing import show

__all__ = [
    "BASES",
    "Analysis",
    "analyse",
    "check",
    "check_prior",
    "compare",
    "describe",
    "encode",
    "example_table",
    "replicate",
    "save_csv",
    "select",
    "show",
]
