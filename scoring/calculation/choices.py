"""What each setting's value means, in words."""

EXPERT_WEIGHTS = {
    "equal": "Every expert counts the same.",
    "given": "The facilitator gave each expert a number.",
    "traits": "Each expert counts by the sum of their trait scores.",
    "ahp": "Traits were compared in pairs, and experts in pairs under each trait. "
    "An expert's weight is the sum of trait weight × their weight under that trait.",
    "importance": "The facilitator rated each expert's importance in words; a term counts as μ / (μ + ν).",
}
FACTOR_WEIGHTS = {
    "equal": "Every factor counts the same.",
    "given": "The facilitator gave each factor a number.",
    "pairwise": "The experts compared the factors in pairs; the weights come from the group's matrix.",
    "importance": "The experts rated each factor's importance in words; "
    "its weight is the normalised centroid of their weighted mean.",
}
AHP = {
    "buckley": "Buckley's fuzzy AHP: fuzzy geometric means of the rows, defuzzified by the graded mean.",
    "eigenvector": "The principal eigenvector of the crisp matrix.",
    "geometric-mean": "The geometric mean of each row of the crisp matrix.",
    "column-mean": "The mean of each row, after dividing each crisp column by its sum.",
}
COMPARISON_MEAN = {
    "geometric": "The group's matrix is the weighted geometric mean of the experts' matrices.",
    "arithmetic": "The group's matrix is the weighted arithmetic mean of the experts' matrices.",
}
AGGREGATION = {
    "similarity": "Hsu and Chen's similarity aggregation: an answer's share is "
    "β × the expert's weight + (1 − β) × its relative agreement with the other answers.",
    "mean": "The weighted mean: an answer's share is the expert's weight.",
}
DEFUZZIFICATION = {
    "centroid": "The centre of the area under the fuzzy number.",
    "graded-mean": "(a + 2b + 2c + d) / 6.",
    "expected-value": "(a + b + c + d) / 4.",
    "left-right": "(R + 1 − L) / 2, with L = (1 − a) / (1 + b − a) and R = d / (1 + d − c).",
    "left-right-bounds": "(R + 1 − L) / 2, with L = 1 − b / (1 + a) and R = (c + d) / (1 + d). "
    "It takes bounds where the formula expects spreads.",
}
