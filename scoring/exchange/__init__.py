"""The team's own form: downloading the study in it, and importing it again."""
