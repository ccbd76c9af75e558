// The flows between entities: the heat map, the network picture, and the selectors that they share.
"use strict";

const LINKS_DRAWN = 40;

function svgElement(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([key, value]) => element.setAttribute(key, value));
  element.append(...children);
  return element;
}

/** Round a circle, with each name pointing outwards. */
function placeOnRing(nodes) {
  const radius = Math.max(160, 255 - 7 * nodes.reduce((most, node) => Math.max(most, node.name.length), 0));
  nodes.forEach((node, position) => {
    const angle = (2 * Math.PI * position) / nodes.length - Math.PI / 2;
    const left = Math.cos(angle) < -1e-9;
    const turn = (angle * 180) / Math.PI + (left ? 180 : 0);
    Object.assign(node, { x: radius * Math.cos(angle), y: radius * Math.sin(angle), left, turn });
  });
}

function placeInLine(nodes, left) {
  nodes.forEach((node, position) =>
    Object.assign(node, { x: left ? -140 : 140, y: 500 * ((position + 0.5) / nodes.length - 0.5), left, turn: 0 }));
}

/** A band that bends to its right, so that a pair's two directions lie apart, and ends in a point. */
function arrow(from, to, width, bend) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const via = { x: (from.x + to.x) / 2 - bend * dy, y: (from.y + to.y) / 2 + bend * dx };
  const length = Math.hypot(to.x - via.x, to.y - via.y);
  const [ux, uy] = [(to.x - via.x) / length, (to.y - via.y) / length];
  const head = 5 + width;
  const before = (distance, aside = 0) => `${to.x - distance * ux - aside * uy},${to.y - distance * uy + aside * ux}`;
  return [
    svgElement("path", { d: `M${from.x},${from.y} Q${via.x},${via.y} ${before(6 + head)}`, fill: "none", "stroke-width": width }),
    svgElement("polygon", { points: `${before(6)} ${before(6 + head, 0.6 * head)} ${before(6 + head, -0.6 * head)}`, stroke: "none" }),
  ];
}

/** Draws each source's largest cells, with the entities in the same places in both. */
function drawNetworks({ rows, columns, named, outside }, sources, limit) {
  const toNodes = (names, side) => names.slice(0, named[side]).map((name, line) => ({ name, line }))
    .filter((node) => node.line !== outside[side]);
  const senders = toNodes(rows, 0);
  const receivers = report.twoSided ? toNodes(columns, 1) : senders;
  const networks = sources.map((flows) => senders
    .flatMap((from) => receivers.map((to) => ({ from, to, value: flows[from.line][to.line] })))
    .filter((link) => link.value !== 0 && link.from !== link.to)
    .sort((first, second) => Math.abs(second.value) - Math.abs(first.value))
    .slice(0, LINKS_DRAWN));

  // Where all fit, they keep their places from one period to the next.
  const linked = new Set(networks.flat().flatMap((link) => [link.from, link.to]));
  const sides = (report.twoSided ? [senders, receivers] : [senders])
    .map((nodes) => nodes.filter((node) => nodes.length <= 36 || linked.has(node)));
  sides.forEach((nodes, side) => (report.twoSided ? placeInLine(nodes, side === 0) : placeOnRing(nodes)));

  const widest = limit ?? Math.max(...networks.flat().map((link) => Math.abs(link.value)));
  networks.forEach((links, source) => {
    const picture = document.getElementById(`network-${source}`);
    picture.setAttribute("viewBox", "-290 -270 580 540");
    picture.setAttribute("aria-label", `The ${links.length} largest cells, as arrows between entities`);
    picture.replaceChildren(
      ...links.toReversed().map(({ from, to, value }) => svgElement(
        "g",
        { class: value > 0 ? "link" : "link negative" },
        svgElement("title", {}, `${from.name} → ${to.name}: ${amount(value)}`),
        ...arrow(from, to, 0.6 + (9 * Math.abs(value)) / widest, report.twoSided ? 0 : 0.14))),
      ...sides.flat().map(({ name, x, y, left, turn }) => svgElement(
        "g",
        { class: "node", transform: `translate(${x} ${y}) rotate(${turn})` },
        svgElement("title", {}, name),
        svgElement("circle", { r: 4 }),
        svgElement("text", { x: left ? -10 : 10, dy: "0.35em", "text-anchor": left ? "end" : "start" }, shorten(name, 16)))));
  });
}

const pairNames = (rows, columns) => rows.map((from) => columns.map((to) => `${plain(from)} → ${plain(to)}`));

const colourBar = (text, tickvals, ticktext) =>
  ({ title: { text, side: "right", font: { size: 12, color: colours.soft } }, tickvals, ticktext, thickness: 12, outlinewidth: 0 });

function drawHeatMaps({ rows, columns, named, axes }, sources, limit, quantity) {
  const root = (value) => Math.sign(value) * Math.sqrt(Math.abs(value));
  const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });
  const tickText = (value) =>
    (value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e15) ? value.toExponential(1) : short.format(value));
  const divider = { type: "line", line: { color: colours.soft, width: 1, dash: "dot" } };
  const dividers = [
    named[0] < rows.length && { ...divider, xref: "paper", x0: 0, x1: 1, y0: named[0] - 0.5, y1: named[0] - 0.5 },
    named[1] < columns.length && { ...divider, yref: "paper", y0: 0, y1: 1, x0: named[1] - 0.5, x1: named[1] - 0.5 },
  ].filter(Boolean);

  const alone = sources.length === 1;
  const ticks = [-1, -0.5, 0, 0.5, 1];
  const labelling = { most: alone ? 52 : 40, letters: 18 };
  const tickfont = { size: Math.max(rows.length, columns.length) > 24 ? 10 : 12 };
  const height = Math.min(alone ? 780 : 560, 100 + 13 * Math.max(rows.length, 26));
  return Promise.all(sources.map((flows, source) => draw(`heat-${source}`, height, [{
    type: "heatmap",
    z: flows.map((row) => row.map((flow) => root(flow / limit))),
    customdata: flows,
    text: pairNames(rows, columns),
    hovertemplate: "%{text}: %{customdata:,.4~r}<extra></extra>",
    zmin: -1,
    zmax: 1,
    colorscale: divergingColours,
    colorbar: colourBar(`${quantity} (${unit})`, ticks, ticks.map((tick) => tickText(tick * Math.abs(tick) * limit))),
  }], {
    margin: { l: 64, r: 12, t: 8, b: 44 },
    shapes: dividers,
    xaxis: { ...labelAxis(axes[1], columns, labelling), tickfont, ticks: "", tickangle: columns.length > 16 ? -90 : "auto" },
    yaxis: { ...labelAxis(axes[0], rows, { ...labelling, reversed: true }), tickfont, ticks: "" },
  })));
}

function drawCoupling(section) {
  if (section.views.length === 0) return [];
  const [slider, sameScale] = ["period-slider", "same-scale"].map((id) => document.getElementById(id));
  const largestOf = (frame) => Math.max(...frame.panels.map((panel) => panel.largest));

  async function show(view, frame) {
    slider.max = view.frames.length - 1;
    slider.value = view.frames.indexOf(frame);
    const width = section.columns.length;
    const sources = frame.panels.map(unpack).map((cells) => section.rows.map((_, row) => cells.slice(row * width, (row + 1) * width)));
    const limit = Math.max(...(sameScale.checked ? view.frames : [frame]).map(largestOf)) || 1;
    drawNetworks(section, sources, sameScale.checked ? limit : undefined);
    await drawHeatMaps(section, sources, limit, view.name);
    sources.forEach((_, source) =>
      ["heat", "network"].forEach((id) => caption(`${id}-${source}`, `${["Estimate", "Observed"][source]}, ${frame.label}`)));
  }

  const redraw = frameSelectors("quantity", "period", section.views, show);
  slider.addEventListener("input", () => {
    document.getElementById("period").value = slider.value;
    redraw();
  });
  sameScale.addEventListener("change", redraw);
  return [redraw()];
}

function drawPattern({ rows, columns, ratios }) {
  const labelling = { most: 64, letters: 18 };
  const tickfont = { size: Math.max(rows.length, columns.length) > 24 ? 10 : 12 };
  return [draw("ratios", 100 + 12 * Math.max(rows.length, 26), [{
    type: "heatmap",
    z: ratios.map((row) => row.map((ratio) => (ratio === null ? null : Math.log2(Math.max(ratio, 1e-3))))),
    customdata: ratios,
    text: pairNames(rows, columns),
    hovertemplate: "%{text}: %{customdata:.2f} times<extra></extra>",
    hoverongaps: false,
    zmin: -3,
    zmax: 3,
    colorscale: divergingColours,
    colorbar: colourBar("Times what sizes give", [-3, -2, -1, 0, 1, 2, 3], ["1/8", "1/4", "1/2", "1", "2", "4", "8"]),
  }], {
    margin: { l: 64, r: 12, t: 8, b: 44 },
    xaxis: { ...labelAxis("To", columns, labelling), tickfont, ticks: "", tickangle: columns.length > 16 ? -90 : "auto" },
    yaxis: { ...labelAxis("From", rows, { ...labelling, reversed: true }), tickfont, ticks: "" },
  })];
}
