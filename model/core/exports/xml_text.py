"""Values as GEXF and GraphML spell them."""

import math
import re
from xml.sax.saxutils import escape

import pandas as pd

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A reader would turn these three into spaces or drop them, if they were written as they are.
_ENTITIES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def xml_text(text: str) -> str:
    """Fit for an element or an attribute. A letter that XML cannot hold gets TOML's escape."""
    return escape(_NOT_IN_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", text), _ENTITIES)


def xml_value(value: object) -> str | None:
    """None for what is missing or infinite, which readers do not spell alike."""
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else None
    if isinstance(value, bool):
        return "true" if value else "false"
    return xml_text(value) if isinstance(value, str) else str(value)


def xml_type(column: pd.Series) -> str:
    """The name that both formats have for a column's type."""
    return {"f": "double", "i": "long", "b": "boolean"}.get(column.dtype.kind, "string")
