// What every chart of the report shares: colours, axes, and the handling of users' text.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);

const colours = { estimate: "#1f5c99", baseline: "#d9822b", other: "#9fb4ca", negative: "#b5303f", grid: "#e8ebef", soft: "#566171" };
const divergingColours = [[0, "#8f1425"], [0.25, "#e58368"], [0.5, "#fafafa"], [0.75, "#6bacd1"], [1, "#124a85"]];
const sourceColours = [colours.estimate, "#8d96a3"];

/** Plotly reads a few HTML tags in any text, so a label is escaped before it gets there. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function shorten(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** A label that is short enough for an axis. Hovering shows the whole. */
const brief = (text, most = 26) => plain(shorten(text, most));

const amount = (value) => `${value.toLocaleString("en", { maximumSignificantDigits: 4 })} ${report.unit}`.trim();

const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

/** Long lists of numbers come in single precision, as shares of the largest. */
const unpack = ({ largest, shares }) => Array.from(new Float32Array(bytesOf(shares).buffer), (share) => share * largest);

const unit = report.unit === "" ? "units of the data" : plain(report.unit);
const periods = report.periods.map(plain);
const positions = (items) => items.map((_, position) => position);
const title = (text) => ({ text, standoff: 8, font: { size: 12, color: colours.soft } });

/** The axis holds positions and shows labels, so that Plotly never takes a label for a number or a date. */
function labelAxis(name, labels, { most = labels.length, letters, reversed = false } = {}) {
  const step = Math.ceil(labels.length / most);
  const ticks = positions(labels).filter((position) => position % step === 0);
  const range = [-0.5, labels.length - 0.5];
  return {
    title: title(name),
    tickvals: ticks,
    ticktext: ticks.map((position) => brief(labels[position], letters)),
    range: reversed ? range.reverse() : range,
    showgrid: false,
    zeroline: false,
  };
}

const periodAxis = (most = 13) => ({ ...labelAxis("Period", report.periods, { most }), ticks: "outside", tickcolor: colours.grid });

/** A series over the periods. */
function overTime(name, values, format, trace = {}) {
  return {
    name: brief(name, 40),
    x: positions(periods),
    y: values,
    text: periods,
    textposition: "none",
    mode: periods.length > 1 ? "lines" : "markers",
    hovertemplate: `%{text}: %{y:${format}}`,
    ...trace,
  };
}

const lineBefore = (period, dash = "solid") =>
  ({ type: "line", x0: period - 0.5, x1: period - 0.5, yref: "paper", y0: 0, y1: 1, line: { color: "#111", width: 1.5, dash } });

/** A labelled line before each of these periods. A label that would touch the one before it is raised. */
function marked(changes) {
  let raised = false;
  const annotations = changes.map((period, position) => {
    raised = !raised && position > 0 && period - changes[position - 1] < periods.length / 14;
    const text = brief(report.periods[period]);
    return { x: period - 0.5, yref: "paper", y: 1, yanchor: "bottom", yshift: raised ? 13 : 0, text, showarrow: false };
  });
  return { shapes: changes.map((period) => lineBefore(period)), annotations };
}

/** Grey for the mean; then blues, oranges and greens for rows, columns and pairs, each dark at the system-wide end. */
function bandColour(band) {
  if (band === 0) return "#8d96a3";
  const count = (report.bands.length - 1) / 3;
  const [hue, saturation] = [[212, 58], [28, 78], [158, 36]][Math.floor((band - 1) / count)];
  return `hsl(${hue}, ${saturation}%, ${count === 1 ? 50 : Math.round(32 + (48 * ((band - 1) % count)) / (count - 1))}%)`;
}

const legendAbove = { orientation: "h", x: 0, y: 1, yanchor: "bottom" };

function caption(id, text) {
  document.getElementById(id).closest("figure").querySelector("figcaption").textContent = text;
}

/** Fills a selector of quantities and one of periods, which call `show`. Returns a function that shows their choice again. */
function frameSelectors(quantityId, periodId, views, show) {
  const [quantity, period] = [quantityId, periodId].map((id) => document.getElementById(id));
  const redraw = () => show(views[quantity.value], views[quantity.value].frames[period.value]);

  function listPeriods() {
    const { frames, first } = views[quantity.value];
    const labels = frames.map((frame) => frame.label);
    const kept = labels.indexOf(period.selectedOptions[0]?.label);
    period.replaceChildren(...labels.map((label, position) => new Option(label, position)));
    period.value = kept >= 0 ? kept : labels.indexOf(first);
  }

  quantity.append(...views.map((view, position) => new Option(`${view.name}s`, position)));
  quantity.parentElement.hidden = views.length === 1;
  listPeriods();
  quantity.addEventListener("change", listPeriods);
  [quantity, period].forEach((selector) => selector.addEventListener("change", redraw));
  return redraw;
}

/** Draws a chart if the page has a place for it. */
function draw(id, height, traces, layout) {
  const place = document.getElementById(id);
  if (!place) return Promise.resolve();
  const axis = { automargin: true, ticklabelstandoff: 3, gridcolor: colours.grid, zerolinecolor: "#c3cad3" };
  place.style.height = `${height}px`;
  return Plotly.react(
    place,
    traces,
    {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2430" },
      margin: { l: 64, r: 12, t: 24, b: 44 },
      hoverlabel: { namelength: -1 },
      legend: legendAbove,
      ...layout,
      xaxis: { ...axis, ...layout.xaxis },
      yaxis: { ...axis, ...layout.yaxis },
    },
    {
      responsive: true,
      displaylogo: false,
      modeBarButtons: [["toImage", "resetScale2d"]],
      toImageButtonOptions: { filename: id, scale: 2 },
    },
  );
}
