"""Reads xlsx workbooks as streams.

No library would do. Calamine fills a sheet's whole rectangle in memory, and gives neither number formats nor which
cells are formulas. openpyxl streams a cell's formula or its value but not both, and no merged ranges. The tests check
this reader against calamine.
"""
