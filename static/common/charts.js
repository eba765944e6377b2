// Draws each .chart from the figure that it holds as JSON.

(() => {
  // No toolbar: it has a button that uploads the chart's data.
  const CONFIG = { displayModeBar: false, showSendToCloud: false };
  const PIXELS_A_LETTER = 6.8;
  const NARROWEST_COLUMN = 70;

  // Labels are escaped HTML, so an entity counts as one letter and is never cut in two.
  function shortened(text, most) {
    const letters = text.match(/&\w+;|./gu) ?? [];
    return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
  }

  function fitLabels({ annotations = [], xaxis = {}, yaxis = {} }, width) {
    // Where they are turned on their side, labels of two lines would overlap.
    if (width / xaxis.ticktext?.length < NARROWEST_COLUMN) xaxis.ticktext = xaxis.ticktext.map((text) => text.replace("<br>", " "));
    const letters = Math.floor(width / PIXELS_A_LETTER);
    for (const note of annotations) if (note.name === "label") note.text = shortened(note.text, letters);
    if (yaxis.ticktext) yaxis.ticktext = yaxis.ticktext.map((text) => shortened(text, Math.floor(letters * 0.4)));
  }

  function draw(chart) {
    const { data, layout } = JSON.parse(chart.figure);
    chart.drawnWidth = chart.clientWidth;
    fitLabels(layout, chart.clientWidth);
    Plotly.newPlot(chart, data, layout, CONFIG);
  }

  const resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) if (target.clientWidth && target.clientWidth !== target.drawnWidth) draw(target);
  });

  function drawCharts() {
    for (const source of document.querySelectorAll(".chart > script")) {
      const chart = source.parentElement;
      chart.figure = source.textContent;
      source.remove();
      draw(chart);
      resizes.observe(chart);
    }
  }

  drawCharts();
  document.addEventListener("htmx:afterSwap", drawCharts);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (!target.matches?.(".chart")) return;
    resizes.unobserve(target);
    Plotly.purge(target);
  });
})();
