"""An invented process FMEA with simulated experts, which `riskapp serve --demo` loads."""
