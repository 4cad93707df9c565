"""The one reader of tables that people bring, as CSV in any dialect or as .xlsx."""

from dropscope.tables.table import Table, key_of, read_matrix, read_table

__all__ = ["Table", "key_of", "read_matrix", "read_table"]
