"""Writes a study into the team's own form, and compares an edited form with the study.

docs/own-form.md describes the rules.
"""
