"""One tab's run. Nothing here knows of Solara or a browser."""
