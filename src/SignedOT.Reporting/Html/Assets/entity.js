// One entity's view: its totals over time, and its largest counterparties.
"use strict";

/** The figures of one series' counterparties, by the name of each column that the frame has. */
function counterparties(frame, series) {
  const counts = bytesOf(frame.counts);
  const first = counts.subarray(0, series).reduce((sum, count) => sum + count, 0);
  return Object.fromEntries(["partners", "estimate", "low", "high", "observed"].filter((column) => frame[column])
    .map((column) => [column, unpack(frame[column]).slice(first, first + counts[series])]));
}

function drawCounterparties(id, names, { partners, estimate, low, high, observed }, quantity) {
  const labels = partners.map((partner) => names[Math.round(partner)]);
  const common = { y: positions(labels), text: labels.map(plain), textposition: "none", hovertemplate: "%{text}: %{x:,.4~r}" };
  const errorBars = low && {
    customdata: low.map((value, position) => [value, high[position]]),
    hovertemplate: "%{text}: %{x:,.4~r} (%{customdata[0]:,.4~r} to %{customdata[1]:,.4~r})",
    error_x: {
      array: high.map((value, position) => value - estimate[position]),
      arrayminus: low.map((value, position) => estimate[position] - value),
      color: colours.estimate,
      thickness: 1.5,
      width: 4,
    },
  };
  const traces = [
    { ...common, name: "Estimate", type: "bar", orientation: "h", x: estimate, marker: { color: colours.other }, ...errorBars },
    observed && { ...common, name: "Observed", mode: "markers", x: observed, marker: { color: "#1c2430", symbol: "diamond", size: 8 } },
  ];
  return draw(id, 130 + 24 * Math.max(labels.length, 5), traces.filter(Boolean), {
    bargap: 0.35,
    showlegend: true,
    annotations: labels.length > 0 ? [] : [{ text: "None in this period", xref: "paper", yref: "paper", showarrow: false }],
    xaxis: { title: title(`${quantity} (${unit})`) },
    yaxis: labelAxis("Counterparty", labels.length > 0 ? labels : [""], { reversed: true }),
  });
}

function drawEntity({ names, labels, entities, rows, measure, dates, totals, views }) {
  const [input, list, status] = ["entity-name", "entity-names", "entity-status"].map((id) => document.getElementById(id));
  const choices = entities.map((entity) => names[entity]);
  list.append(...choices.map((name, position) => new Option(name.includes(labels[position]) ? "" : labels[position], name)));
  const history = unpack(totals);
  let chosen = 0;

  /** In a one-sided study an entity has a row and a column, and in a two-sided one only one of them. */
  const sides = () => (report.twoSided
    ? [{ series: chosen, name: "Total", partners: entities[chosen] < rows ? "Its largest columns" : "Its largest rows" }]
    : [
      { series: 2 * chosen, name: "Lending (out)", partners: "Whom it lends to" },
      { series: 2 * chosen + 1, name: "Borrowing (in)", partners: "Whom it borrows from" },
    ]);

  const drawPartners = views.length === 0 ? () => {} : frameSelectors("entity-quantity", "entity-period", views, (view, frame) =>
    Promise.all(sides().map(async ({ series, partners }, side) => {
      await drawCounterparties(`partners-${side}`, names, counterparties(frame, series), view.name);
      caption(`partners-${side}`, `${partners}: ${view.name.toLowerCase()}s, ${frame.label}`);
    })));

  async function show() {
    const traces = sides().map(({ series, name }, side) =>
      overTime(name, history.slice(series * dates.length, (series + 1) * dates.length), ",.4~r", {
        x: positions(dates),
        text: dates.map(plain),
        mode: dates.length > 40 ? "lines" : "lines+markers",
        line: { color: [colours.estimate, colours.baseline][side] },
      }));
    const xaxis = labelAxis("Period", dates, { most: 13 });
    const yaxis = { title: title(`${measure} (${unit})`), rangemode: "tozero" };
    await Promise.all([draw("entity-totals", 280, traces, { xaxis, yaxis }), drawPartners()]);
    caption("entity-totals", `${choices[chosen]}: its totals over time`);
  }

  input.addEventListener("change", () => {
    const typed = input.value.trim();
    const found = [
      choices.indexOf(typed),
      labels.indexOf(typed),
      choices.findIndex((name) => name.toLowerCase().includes(typed.toLowerCase())),
    ].find((position) => position >= 0);
    status.textContent = found === undefined ? "No entity in the list has that name or label." : "";
    if (found === undefined || typed === "") return;

    // A browser lists only the names that match what the box holds, so it is left empty.
    chosen = found;
    Object.assign(input, { value: "", placeholder: choices[chosen] });
    show();
  });
  input.placeholder = choices[chosen];
  return [show()];
}
