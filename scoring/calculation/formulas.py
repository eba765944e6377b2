"""The formulas, in LaTeX. Throughout, e is an expert, f a factor, w a weight and x̃ a fuzzy number."""

SHARES = {
    "mean": [r"\text{share}_e = w_e"],
    "similarity": [
        r"\text{similarity} = 1 - \frac{|\Delta a| + |\Delta b| + |\Delta c| + |\Delta d|}{4}",
        r"\text{share}_e = \beta \, w_e + (1 - \beta) \frac{\text{agreement}_e}{\sum_k \text{agreement}_k}",
    ],
}
GROUP = [
    r"\tilde{x} = \sum_e \text{share}_e \, \tilde{x}_e",
    r"\mu = 1 - \prod_e {(1 - \mu_e)}^{w_e}",
    r"\nu = \prod_e \nu_e^{w_e}",
    r"\text{factor score} = 10 \cdot \text{defuzzify}(\tilde{x})",
]
SCORES = {
    "rpn-mean": [r"\text{RPN} = \frac{1}{n} \sum_{e=1}^n \prod_f \text{rank}_{ef}"],
    "rpn-weighted": [r"\text{RPN} = \sum_e w_e \prod_f \text{rank}_{ef}"],
    "fuzzy-rpn": [r"\text{Fuzzy RPN} = \prod_f \text{factor score}_f"],
    "fuzzy-product": [r"\text{score} = 10^n \cdot \text{defuzzify} \left( \prod_{f=1}^n \tilde{x}_f \right)"],
    "fuzzy-wgm": [r"\text{score} = 10 \cdot \text{defuzzify} \left( \prod_f \tilde{x}_f^{w_f} \right)"],
    "fuzzy-topsis": [
        r"D = \sum_f \sqrt{\frac{\Delta a^2 + \Delta b^2 / 2 + \Delta c^2 / 2 + \Delta d^2}{3}}",
        r"\text{closeness} = \frac{D^-}{D^+ + D^-}",
    ],
    "if-topsis": [
        r"S = \sqrt{\frac{1}{2n} \sum_{f=1}^n (\Delta \mu^2 + \Delta \nu^2 + \Delta \pi^2)}",
        r"\text{closeness} = \frac{S^-}{S^+ + S^-}",
    ],
    "fuzzy-vikor": [
        r"x_f = w_f \frac{\text{factor score}_f - \text{lowest}_f}{\text{highest}_f - \text{lowest}_f}",
        r"S = \sum_f x_f",
        r"R = \max_f x_f",
        r"\text{score} = \frac{1}{2} \left( \frac{S - S_{\min}}{S_{\max} - S_{\min}}"
        r" + \frac{R - R_{\min}}{R_{\max} - R_{\min}} \right)",
    ],
    "mean-rank": [r"\text{score} = \frac{1}{m} \sum_{k=1}^m \text{rank}_k"],
    "borda": [r"\text{score} = \text{wins}"],
    "copeland": [r"\text{score} = \text{wins} - \text{losses}"],
    "network": [r"\text{criticality} = \text{frequency} \times \text{consequence}"],
}
