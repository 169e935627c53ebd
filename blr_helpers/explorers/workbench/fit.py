"""What `Workbench.fit` holds."""

from dataclasses import dataclass, fields

import pandas as pd

from ...analysis.analysing import analyse_quietly
from ...analysis.regressing import regress_quietly
from ...analysis.regression import Regression


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WorkbenchFit(Regression):
    """A result of `regress`, with the two attributes of `analyse`'s that programs may expect."""

    basis: str

    @classmethod
    def of(cls, formula: str, table: pd.DataFrame, basis: str) -> "WorkbenchFit":
        fit = regress_quietly(formula, table)
        return cls(basis=basis, **{part.name: getattr(fit, part.name) for part in fields(fit)})

    @property
    def explained(self) -> float:
        """The share of the variance that `analyse` would expect these predictors to explain."""
        return analyse_quietly(self.rows, self.target, self.predictors, self.basis).explained
