"""The version of riskapp. It is here, in the lowest package, so that reports can name it too."""

__version__ = "2.0.0"
