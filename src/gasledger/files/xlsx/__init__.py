"""Reads xlsx workbooks as streams. openpyxl gives the sheets and the values, and we add what it does not tell."""
