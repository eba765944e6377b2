"""The colours of every chart, on screen and on paper. riskapp.css repeats the accent and the risk colours."""

ACCENT = "#1f5f8b"
ACCENT_LIGHT = "#a9c7dc"
INK = "#1d2730"
MUTED = "#56636e"
GRID = "#dfe4e8"
# Low to high. Lightness falls as risk rises, so the order survives colour blindness and grey print.
RISK = ("#fff3d6", "#fdd59a", "#f5a25d", "#d8602b", "#8f2a0c")
PRIORITY = {"H": RISK[4], "M": RISK[2], "L": RISK[0]}
# Okabe and Ito's colour-blind-safe set, for things that have no order. Never the only cue.
SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6b6b6b", "#000000")
