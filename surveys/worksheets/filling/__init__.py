"""Writes a study into the team's own form, and compares an edited form with the study.

docs/own-form.md describes the rules.

- Arithmetic and common functions get a fresh result. Any other formula loses its old one.
- A typed RPN or action priority is written again when its ratings change.
- Merges, formulas, validation, tables, print areas, notes and pictures follow an inserted row.
- A merged text stays while any of its rows has it. A term in words goes into a form in numbers as its rank,
  rounded.
- Codes that only count the rows are not used for matching once they have shifted.
"""
