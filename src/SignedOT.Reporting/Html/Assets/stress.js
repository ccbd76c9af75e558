// Draws the stress test. A figure is a share as [estimate, low, high, maximum entropy, observed], with null for what it lacks.
"use strict";

const stressPart = { estimate: 0, low: 1, high: 2, baseline: 3, observed: 4 };
const stressBandColour = "rgba(31, 92, 153, 0.2)";
const stressPercent = (share) => `${(100 * share).toLocaleString("en", { maximumSignificantDigits: 3 })}%`;
const stressAxis = (name) => ({ title: title(name), tickformat: "~%", rangemode: "tozero" });
const stressValues = (figures, part) => figures.map((figure) => figure[stressPart[part]]);

/** The networks that some figures have. Maximum entropy is left out where it is the estimate. */
function stressSources(figures) {
  const differs = figures.some((figure) => figure[stressPart.baseline] !== figure[stressPart.estimate]);
  return [
    { name: "Estimate", part: "estimate", colour: colours.estimate, symbol: "circle" },
    { name: "Maximum entropy", part: "baseline", colour: colours.baseline, symbol: "diamond-open", dash: "3px,2px" },
    { name: "Observed", part: "observed", colour: "#1c2430", symbol: "x-thin-open" },
  ].map((source) => ({ ...source, values: stressValues(figures, source.part) }))
    .filter((source) => source.values.some((value) => value !== null) && (differs || source.part !== "baseline"));
}

function stressBand(figures, level) {
  const [low, high] = [stressValues(figures, "low"), stressValues(figures, "high")];
  const texts = low.map((value, position) => `${stressPercent(value)} to ${stressPercent(high[position])}`);
  return low.some((value) => value !== null) ? { name: `${stressPercent(level)} of draws`, low, high, texts } : null;
}

function drawStressHistory(id, figures, { dates, level }, date) {
  const band = stressBand(figures, level);
  const x = positions(dates);
  const edge = { x, mode: "lines", line: { width: 0 } };
  return draw(id, 300, [
    ...stressSources(figures).map(({ name, values, colour, dash }) => ({
      name,
      x,
      y: values,
      text: dates.map(plain),
      mode: "lines",
      line: { color: colour, width: name === "Estimate" ? 2 : 1.25, dash },
      hovertemplate: "%{text}: %{y:.3~%}",
    })),
    ...band ? [
      { ...edge, y: band.low, showlegend: false, hoverinfo: "skip" },
      { ...edge, y: band.high, name: band.name, fill: "tonexty", fillcolor: stressBandColour, text: band.texts, hovertemplate: "%{text}" },
    ] : [],
  ], {
    showlegend: true,
    legend: { ...legendAbove, traceorder: "normal" },
    shapes: [{ type: "line", x0: date, x1: date, yref: "paper", y0: 0, y1: 1, line: { color: colours.soft, width: 1, dash: "dot" } }],
    xaxis: { ...labelAxis("Date", dates, { most: 6 }), ticks: "outside", tickcolor: colours.grid },
    yaxis: stressAxis("Share of all capital"),
  });
}

function drawStressRanking(id, { entities, figures }, level, axis, rows) {
  const band = stressBand(figures, level);
  const y = positions(entities);
  return draw(id, 110 + 24 * rows, [
    ...stressSources(figures).map(({ name, values, colour, symbol }) => ({
      name,
      x: values,
      y,
      text: entities.map(plain),
      mode: "markers",
      marker: { color: colour, symbol, size: 8, line: { width: 1.5, color: colour } },
      cliponaxis: false,
      hovertemplate: "%{text}: %{x:.3~%}",
    })),
    ...band ? [{
      type: "bar",
      orientation: "h",
      name: band.name,
      base: band.low,
      x: band.high.map((high, position) => high - band.low[position]),
      y,
      width: 0.55,
      marker: { color: stressBandColour },
      text: band.texts,
      textposition: "none",
      hovertemplate: "%{text}",
    }] : [],
  ], { showlegend: true, xaxis: stressAxis(axis), yaxis: labelAxis("Entity", entities, { reversed: true }) });
}

function drawStressSpread({ loss, defaults, hit, shares }) {
  const rounds = loss.map((_, round) => (round > 0 && round === loss.length - 1 ? "end" : `${round}`));
  const height = Math.max(260, 80 + 18 * hit.length);
  return [
    draw("stress-rounds", height, [{
      type: "bar",
      x: positions(loss),
      y: loss,
      text: defaults.map((count) => (count > 0 ? count.toLocaleString("en") : "")),
      textposition: "outside",
      cliponaxis: false,
      marker: { color: colours.estimate },
      customdata: defaults,
      hovertemplate: "%{y:.3~%} lost, %{customdata} in default<extra></extra>",
    }], { xaxis: labelAxis("Round (above the bars: defaults so far)", rounds), yaxis: stressAxis("Estimated loss, of all capital") }),
    draw("stress-spread", height, [{
      type: "heatmap",
      z: shares,
      text: hit.map((entity) => rounds.map(() => plain(entity))),
      hovertemplate: "%{text}: %{z:.1%} of its capital<extra></extra>",
      zmin: 0,
      zmax: 1,
      xgap: 1,
      ygap: 1,
      colorscale: [[0, "#f3f5f8"], [0.5, "#e9a08a"], [0.9999, "#c8433f"], [1, "#5c0b17"]],
      colorbar: {
        title: { ...title("Own capital lost (darkest: default)"), side: "right" },
        tickformat: ".0%",
        thickness: 12,
        outlinewidth: 0,
      },
    }], { xaxis: { ...labelAxis("Round", rounds), ticks: "" }, yaxis: { ...labelAxis("Entity", hit, { reversed: true }), ticks: "" } }),
  ];
}

function drawStress(stress) {
  if (stress.tests.length === 0) return [];
  const [tests, dates] = ["stress-test", "stress-date"].map((id) => document.getElementById(id));
  stress.tests.forEach((test, position) => tests.add(new Option(`${test.model}, ${test.shock ?? "each failure"}`, position)));
  stress.detailed.forEach((date) => dates.add(new Option(stress.dates[date], date)));
  dates.value = stress.dates.length - 1;
  dates.parentElement.hidden = !stress.dated;

  function show() {
    const [test, date] = [stress.tests[tests.value], Number(dates.value)];
    const frame = test.frames[dates.selectedIndex];
    const [when, each] = [stress.dated ? ` in ${stress.dates[date]}` : "", test.shock === null];
    const captions = {
      worst: each ? "Loss from the worst single failure" : "Loss from the shock",
      typical: each ? "Mean loss from a failure" : "The part of it that is contagion",
      dangerous: frame.dangerous.entities.length > 0 && `Most dangerous${when}`,
      exposed: frame.exposed.entities.length > 0 && `Most exposed${when}`,
      rounds: frame.loss.length > 1 && `${each ? `The failure of ${frame.failed}` : "The shock"}${when}, round by round`,
      spread: frame.hit.length > 0 && "Those who lose most to contagion",
    };
    for (const [name, text] of Object.entries(captions)) {
      const figure = document.getElementById(`stress-${name}`)?.closest("figure");
      if (!figure) continue;
      figure.hidden = !text;
      figure.querySelector("figcaption").textContent = text || "";
    }

    document.getElementById("stress-model").textContent = [
      test.meaning,
      frame.unstable && `Almost any borrower's failure${when} brings most of the system down, so their order says little.`,
      frame.loss.length === 1 && `On the estimate, no loss spreads${when}.`,
    ].filter(Boolean).join(" ");
    const taken = each ? "Mean loss from another's failure" : "Loss that it takes";
    const rows = Math.max(3, frame.dangerous.entities.length, frame.exposed.entities.length);
    return [
      drawStressHistory("stress-worst", test.worst, stress, date),
      drawStressHistory("stress-typical", test.typical, stress, date),
      drawStressRanking("stress-dangerous", frame.dangerous, stress.level, "Loss that its failure causes, of all capital", rows),
      drawStressRanking("stress-exposed", frame.exposed, stress.level, `${taken}, of its own capital`, rows),
      ...drawStressSpread(frame),
    ];
  }

  // A chart keeps its width when its neighbour is hidden or shown, unless it is told to look again.
  const showAgain = () => Promise.all(show()).then(() => window.dispatchEvent(new Event("resize")));
  [tests, dates].forEach((selector) => selector.addEventListener("change", showAgain));
  return show();
}
