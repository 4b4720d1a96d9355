"""What knows no economics: errors, safe files, the reader of tables, the look of figures."""
