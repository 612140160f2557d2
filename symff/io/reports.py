"""Results as JSON for other programs. symff writes these reports, and never reads them."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

VERSION = 1


def json_report(kind: str, content: Mapping[str, Any]) -> str:
    """With its format and version first. NumPy's arrays and complex numbers may be in it."""
    report = {"format": f"symff {kind}", "version": VERSION, **content}
    return json.dumps(report, indent=1, default=_plain) + "\n"


def _plain(value: Any) -> Any:
    if np.iscomplexobj(value):
        return {"re": np.real(value), "im": np.imag(value)}
    is_float = np.asarray(value).dtype.kind == "f"
    return (np.where(np.isnan(value), np.array(None), value) if is_float else value).tolist()
