// Runs axe's serious and critical rules. Contrast costs more than all the others together,
// so it is measured once for each look of text, and `knownLooks` have passed on earlier pages.
async (knownLooks) => {
  const looks = new Set(knownLooks);

  function lookOf(element) {
    const { color, fontSize, fontWeight } = getComputedStyle(element);
    const parts = [element.tagName, element.getAttribute("class"), color, fontSize, fontWeight];
    for (let layer = element; layer; layer = layer.parentElement) {
      const { backgroundColor, backgroundImage, opacity } = getComputedStyle(layer);
      const paint = `${backgroundColor} ${backgroundImage} ${opacity}`;
      if (paint !== "rgba(0, 0, 0, 0) none 1") parts.push(paint);
    }
    return parts.join("|");
  }

  const contrast = axe.utils.getRule("color-contrast");
  contrast.holdsText ??= contrast.matches;
  contrast.matches = (element, ...more) => {
    const look = lookOf(element);
    return !looks.has(look) && contrast.holdsText(element, ...more) && Boolean(looks.add(look));
  };

  const isSerious = ({ impact }) => ["serious", "critical"].includes(impact);
  const milder = axe._audit.rules.filter((rule) => rule.impact && !isSerious(rule));
  const rules = Object.fromEntries(milder.map(({ id }) => [id, { enabled: false }]));
  const { violations } = await axe.run({ rules, resultTypes: ["violations"], selectors: false, preload: false });
  const findings = violations.filter(isSerious).map(({ id, nodes }) => [id, nodes[0].html.slice(0, 200)]);
  return [findings, [...looks].slice(knownLooks.length)];
}
