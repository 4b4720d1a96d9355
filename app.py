"""The dashboard: `solara run app.py`."""

from creditnet.viz.served import Layout, Page

__all__ = ["Layout", "Page"]
