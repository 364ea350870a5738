"""Tables in CSV and XLSX files, as engineers save them. One reader serves every kind."""

from .reading import read_table
from .table import Table
from .variables import variables_table

__all__ = ["Table", "read_table", "variables_table"]
