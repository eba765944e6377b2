"""Several experts' ratings in one file. Every layout becomes an entry for each expert and failure mode."""
