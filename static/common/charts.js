// Draws each .chart from the figure that it holds as JSON.

(() => {
  const PLOTLY = document.currentScript.dataset.plotly;
  // No toolbar: it has a button that uploads the chart's data.
  const CONFIG = { displayModeBar: false, showSendToCloud: false };
  const NARROWEST_COLUMN = 70;
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = "13px system-ui, sans-serif";

  // Labels are escaped HTML, so an entity counts as one letter and is never cut in two.
  const widthOf = (text) => ruler.measureText(text.replace(/&\w+;/g, "&")).width;

  function shortened(text, room) {
    if (widthOf(text) <= room) return text;
    const letters = text.match(/&\w+;|./gu);
    while (letters.length && widthOf(`${letters.join("")}…`) > room) letters.pop();
    return `${letters.join("")}…`;
  }

  function fitLabels([first], { annotations = [], xaxis = {}, yaxis = {} }, width) {
    // Where they are turned on their side, labels of two lines would overlap.
    if (width / xaxis.ticktext?.length < NARROWEST_COLUMN) xaxis.ticktext = xaxis.ticktext.map((text) => text.replace("<br>", " "));
    for (const note of annotations) if (note.name === "label") note.text = shortened(note.text, width - 10);
    if (yaxis.ticktext) yaxis.ticktext = yaxis.ticktext.map((text) => shortened(text, width * 0.4));
    if (first.textposition === "outside") {
      const room = (width - 12) * xaxis.domain[1];
      xaxis.range[1] *= room / Math.max(room - Math.max(...first.text.map(widthOf)) - 4, room / 4);
    }
  }

  // A bar or a cell can name the rows that it stands for.
  function narrowTable({ points: [{ customdata }] }) {
    if (!customdata || !document.getElementById("ranking")) return;
    const address = new URL("#ranking", location);
    for (const name of ["q", "page"]) address.searchParams.delete(name);
    address.searchParams.set("only", customdata);
    location.assign(address);
  }

  function draw(chart) {
    const { data, layout } = JSON.parse(chart.figure);
    chart.drawnWidth = chart.clientWidth;
    fitLabels(data, layout, chart.clientWidth);
    Plotly.newPlot(chart, data, layout, CONFIG);
    chart.on("plotly_click", narrowTable);
  }

  const resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) if (target.clientWidth && target.clientWidth !== target.drawnWidth) draw(target);
  });

  // Plotly takes a second to start. So the page does not wait for it, and a page with no chart never fetches it.
  function fetchPlotly() {
    if (document.getElementById("plotly")) return;
    document.head.append(Object.assign(document.createElement("script"), { id: "plotly", src: PLOTLY, onload: drawCharts }));
  }

  function drawCharts() {
    if (!window.Plotly) return document.querySelector(".chart") && fetchPlotly();
    for (const source of document.querySelectorAll(".chart > script")) {
      const chart = source.parentElement;
      chart.figure = source.textContent;
      source.remove();
      draw(chart);
      resizes.observe(chart);
    }
  }

  addEventListener("pageshow", drawCharts);
  document.addEventListener("htmx:afterSwap", drawCharts);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (!target.matches?.(".chart") || !target.figure) return;
    resizes.unobserve(target);
    Plotly.purge(target);
  });
})();
