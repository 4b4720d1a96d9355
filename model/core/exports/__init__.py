"""The file formats behind `export` and `export_history`."""
