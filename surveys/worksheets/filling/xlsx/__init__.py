"""Edits an XLSX file in place. Every part that is not edited stays byte for byte as it was."""
