"""The table that is analysed when no other is given."""

import pandas as pd

from ..data.real import diabetes


def example_table() -> pd.DataFrame:
    """Return the table that the Workbench of chapter 10 analyses until it is given yours.

    Returns
    -------
    DataFrame, shape (442, 7)
        Six measurements of the patients in `data.diabetes`, and their score a year later.

    Examples
    --------
    >>> blr.analysis.example_table().shape
    (442, 7)
    """
    names = {
        "bmi": "BMI (kg/m²)",
        "blood_pressure": "blood pressure",
        "log_triglycerides": "log triglycerides",
        "hdl": "HDL",
        "age": "age (years)",
        "sex": "sex",
        "progression": "progression score",
    }
    table = diabetes()[list(names)].astype({"sex": int}).astype({"sex": "category"})
    return table.rename(columns=names)
