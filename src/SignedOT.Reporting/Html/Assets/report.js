// Draws each section of the report from the numbers under its id. The text and tables are already in the page.
"use strict";

function bandTrace(band, trace) {
  return { type: "bar", name: report.bands[band], marker: { color: bandColour(band) }, textposition: "none", ...trace };
}

function drawScales({ sources, net }) {
  const measure = document.getElementById("measure");
  const frame = { margin: { l: 64, r: 124, t: 32, b: 44 }, xaxis: periodAxis() };

  // Bars show each period apart, but thousands of them are slow to draw.
  const form = periods.length > 200 ? { type: "scatter", stackgroup: "bands", mode: "none" } : { type: "bar" };
  const drawShares = () => Promise.all(sources.map((source, position) => draw(
    `bands-${position}`,
    356,
    report.bands.map((name, band) => bandTrace(band, overTime(name, source[measure.value].map((shares) => shares[band] ?? null), ".1%", {
      ...form,
      fillcolor: bandColour(band),
      hovertemplate: `%{text}: %{y:.1%}<br>${report.bandMeanings[band]}`,
    }))),
    {
      ...frame,
      ...marked(source.changes),
      barmode: "stack",
      bargap: periods.length > 40 ? 0 : 0.06,
      legend: { traceorder: "reversed", font: { size: 11 }, tracegroupgap: 0 },
      yaxis: { title: title(`Share of ${measure.value} (%)`), tickformat: ".0%", range: [0, 1] },
    })));
  measure.addEventListener("change", drawShares);

  const gross = sources.map((source, position) =>
    overTime(`Gross, ${source.name.toLowerCase()}`, source.gross, ",.4~r", { line: { color: sourceColours[position] } }));
  const netBars = overTime("Net, from the totals", net, ",.4~r", { type: "bar", marker: { color: "#c9d3de" } });
  const distances = sources.map((source, position) =>
    overTime(source.name, source.distance, ".2f", { line: { color: sourceColours[position], width: 1.5 } }));
  return [
    drawShares(),
    draw("gross", 260, [netBars, ...gross], { ...frame, yaxis: { title: title(`Flow (${unit})`) } }),
    draw("distance", 200, distances, { ...frame, yaxis: { title: title("Distance (0 to 1)"), rangemode: "tozero" } }),
  ];
}

function drawChange({ turbulence, usual, shocks, shifts }) {
  const isShock = new Set(shocks);
  const bars = (name, colour, wanted) => overTime(
    name,
    turbulence.map((value, period) => (isShock.has(period) === wanted ? value : null)),
    ".2%",
    { type: "bar", marker: { color: colour } });
  const traces = [
    bars("Turbulence", colours.other, false),
    bars("Shock", colours.negative, true),
    overTime("Usual: the median of the periods before", usual, ".2%", { line: { color: colours.estimate, width: 1.5 } }),
  ];
  return [draw("turbulence", 300, traces, {
    ...marked(shifts),
    barmode: "overlay",
    margin: { l: 64, r: 12, t: 56, b: 44 },
    legend: { ...legendAbove, y: 1.12 },
    xaxis: { ...periodAxis(), title: title(shifts.length > 0 ? "Period (a line marks a change in who moves with whom)" : "Period") },
    yaxis: { title: title("Totals moved (% of their size)"), tickformat: "~%" },
  })];
}

function drawRisk({ energy, debtRank }) {
  const bars = (id, { entities, sources }, axis) => draw(id, 110 + 24 * energy.entities.length, sources.map((values, position) => ({
    type: "bar",
    orientation: "h",
    name: ["Estimate", "Observed"][position],
    x: values,
    y: positions(entities),
    text: entities.map(plain),
    textposition: "none",
    hovertemplate: "%{text}: %{x:.1%}",
    marker: { color: sourceColours[position] },
  })), { bargap: 0.3, xaxis: { title: title(axis), tickformat: "~%" }, yaxis: labelAxis("Entity", entities, { reversed: true }) });
  return [bars("energy-share", energy, "Mean share of energy (%)"), bars("debt-rank", debtRank, "Mean share of value distressed (%)")];
}

function drawTiering({ ratios, passes }) {
  const marker = { size: 6, color: colours.estimate, symbol: [...passes].map((flag) => (flag === "1" ? "circle" : "circle-open")) };
  return draw("tiering", 260, [overTime("Observed", ratios, ".0%", { mode: "markers", marker })], {
    shapes: [{ type: "line", line: { color: colours.soft, width: 1, dash: "dot" }, y0: 1, y1: 1, xref: "paper", x0: 0, x1: 1 }],
    xaxis: periodAxis(),
    yaxis: { title: title("Of what sizes give (%)"), tickformat: ".0%", rangemode: "tozero" },
  });
}

function drawCore({ members, sources, tiering }) {
  const membership = sources.map((source, position) => draw(`members-${position}`, 76 + 18 * members.length, [{
    type: "heatmap",
    z: source.membership.map((flags) => [...flags].map((flag, period) => (flag === "1" ? 1 + Number(source.passes[period]) : 0))),
    text: members.map((member) => periods.map((period) => `${plain(member)}, ${period}`)),
    hoverinfo: "text",
    zmin: 0,
    zmax: 2,
    ygap: 2,
    colorscale: [[0, "#f3f5f8"], [0.5, ["#b4cbe3", "#c5cad2"][position]], [1, [colours.estimate, "#566171"][position]]],
    showscale: false,
  }], {
    margin: { l: 64, r: 12, t: 6, b: 44 },
    xaxis: periodAxis(),
    yaxis: { ...labelAxis("Entity", members, { reversed: true }), ticks: "" },
  }));

  const fits = sources.map((source, position) => overTime(source.name, source.fit, ".2f", {
    mode: "lines+markers",
    line: { color: sourceColours[position], width: 1 },
    marker: { size: 5, symbol: [...source.passes].map((flag) => (flag === "1" ? "circle" : "circle-open")) },
  }));
  const sizes = sources.map((source, position) =>
    overTime(source.name, source.size, "d", { line: { color: sourceColours[position], shape: "hvh", width: 1.5 } }));
  const largest = sources.flatMap((source) => source.size).reduce((most, size) => Math.max(most, size), 0);
  return [
    drawTiering(tiering),
    ...membership,
    draw("core-fit", 260, fits, { xaxis: periodAxis(6), yaxis: { title: title("Correlation (0 to 1)"), rangemode: "tozero" } }),
    draw("core-size", 260, sizes, {
      xaxis: periodAxis(6),
      yaxis: { title: title("Entities in the core"), rangemode: "tozero", dtick: largest < 8 ? 1 : undefined },
    }),
  ];
}

function drawSweep({ epsilons, relative, scored, pairs, observed }) {
  const spread = (measure) => {
    const values = pairs.flatMap((pair) => pair[measure]).filter((value) => value > 0);
    return Math.max(...values) / Math.min(...values);
  };
  const axisFor = (name, ratio) => (ratio >= 30
    ? { title: title(`${name}, log scale`), type: "log", exponentformat: "power", dtick: Math.ceil(Math.log10(ratio) / 8) }
    : { title: title(name), rangemode: "tozero" });
  const againstEpsilon = (id, measure, axis) => draw(id, 320 + 10 * pairs.length, pairs.map((pair, position) => ({
    name: brief(pair.name, 40),
    x: epsilons,
    y: pair[measure],
    mode: epsilons.length > 30 ? "lines" : "lines+markers",
    line: { width: position === 0 ? 3 : 1.5, dash: position < 10 ? "solid" : "dot" },
    marker: { size: 5 },
    hovertemplate: "ε = %{x:.4~g}: %{y:,.4~r}",
  })), {
    showlegend: true,
    xaxis: axisFor(relative ? "Relative ε" : "ε", epsilons.at(-1) / epsilons[0]),
    yaxis: axisFor(axis, spread(measure)),
  });

  const bars = observed.length > 0 ? [...pairs, { name: "Observed flows", shares: observed }] : pairs;
  const names = bars.map((bar) => bar.name);
  return [
    againstEpsilon("epsilon-gross", "gross", `Mean gross flow (${unit})`),
    againstEpsilon("epsilon-other", scored ? "wape" : "energy", scored ? "Mean WAPE (ratio)" : `Mean energy H (${unit}, squared)`),
    draw("generator-bands", 130 + 30 * bars.length, report.bands.map((_, band) => bandTrace(band, {
      orientation: "h",
      x: bars.map((bar) => bar.shares[band] ?? null),
      y: positions(bars),
      text: names.map(plain),
      hovertemplate: `%{text}: %{x:.1%}<br>${report.bandMeanings[band]}`,
    })), {
      barmode: "stack",
      legend: { ...legendAbove, traceorder: "normal", font: { size: 11 } },
      xaxis: { title: title("Mean share of power (%)"), tickformat: ".0%", range: [0, 1] },
      yaxis: labelAxis("Setting", names, { letters: 40, reversed: true }),
    }),
  ];
}

function drawAccuracy({ contenders, training }) {
  contenders.sort((first, second) => (first.wape ?? Number.MAX_VALUE) - (second.wape ?? Number.MAX_VALUE));
  const colourOf = (contender) => ({ chosen: colours.estimate, baseline: colours.baseline })[contender.role] ?? colours.other;
  const names = contenders.map((contender) => contender.name);
  const height = Math.max(300, 80 + 26 * contenders.length);
  const zeroGuess = { type: "line", line: { color: colours.soft, width: 1, dash: "dot" } };
  const split = training > 0 ? [lineBefore(training, "dash")] : [];
  return [
    draw("scores", height, [{
      type: "bar",
      orientation: "h",
      x: contenders.map((contender) => contender.wape),
      y: positions(contenders),
      text: contenders.map((contender) => `${contender.wape?.toFixed(3) ?? ""} ${contender.role}`),
      textposition: "auto",
      hoverinfo: "none",
      marker: { color: contenders.map(colourOf) },
    }], {
      bargap: 0.25,
      shapes: [{ ...zeroGuess, x0: 1, x1: 1, yref: "paper", y0: 0, y1: 1 }],
      xaxis: { title: title("Mean WAPE (ratio; 1 = guessing zero)"), rangemode: "tozero" },
      yaxis: labelAxis("Setting or baseline", names, { letters: 40, reversed: true }),
    }),
    draw(
      "score-history",
      height,
      contenders.filter((contender) => contender.history).map((contender) => overTime(contender.name, contender.history, ".3f", {
        line: { color: colourOf(contender), width: 1.5, dash: contender.role === "baseline" ? "3px,2px" : "solid" },
      })),
      {
        showlegend: true,
        shapes: [{ ...zeroGuess, y0: 1, y1: 1, xref: "paper", x0: 0, x1: 1 }, ...split],
        xaxis: { ...periodAxis(6), title: title(training > 0 ? "Period (the setting was chosen left of the dashed line)" : "Period") },
        yaxis: { title: title("WAPE (ratio)"), rangemode: "tozero" },
      }),
  ];
}

const drawers = {
  change: drawChange,
  pattern: drawPattern,
  coupling: drawCoupling,
  entity: drawEntity,
  stress: drawStress,
  core: drawCore,
  risk: drawRisk,
  scales: drawScales,
  sweep: drawSweep,
  accuracy: drawAccuracy,
};

// Whatever prints or photographs the page can wait for this mark.
Promise.all(Object.entries(drawers).flatMap(([id, drawSection]) => (report[id] ? drawSection(report[id]) : [])))
  .then(() => document.body.setAttribute("data-drawn", ""));
