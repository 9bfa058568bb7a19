// Draws the server's numbers with plotly. They come in the units that their titles name.

const CONFIG = { displayModeBar: false, responsive: true };
const [INK, GREY, GRID] = ["#1d2329", "#66707a", "#e9edf0"];
const LAYOUT = {
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
  hoverlabel: { bgcolor: "white", bordercolor: GREY, font: { size: 12, color: INK }, namelength: -1 },
  paper_bgcolor: "transparent",
  plot_bgcolor: "transparent",
  showlegend: false,
  dragmode: false,
};
const AXIS = { fixedrange: true, zeroline: false, gridcolor: GRID, exponentformat: "none", ticklabelstandoff: 3 };
// As #frame in page.css, which shows through where a design has no value.
const MAP_MARGIN = { l: 68, r: 54, t: 8, b: 40, autoexpand: false };
// Red where the tube loses and blue where it gains, as in the figures.
const LOSS_TO_GAIN = [[0, "#d6604d"], [0.3, "#f9c9b0"], [0.5, "#f7f7f7"], [0.7, "#b8d8e9"], [1, "#3884bb"]];

// plotly reads its labels as HTML.
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export function drawProfiles(profiles, pinned) {
  const element = document.getElementById("profiles");
  element.parentElement.hidden = !profiles;
  if (!profiles) return;
  const layout = { ...LAYOUT, margin: { l: 58, r: 8, t: 20, b: 40, autoexpand: false }, hovermode: "x unified", barmode: "overlay" };
  const range = [0, profiles.z.at(-1)];
  layout.xaxis = { ...AXIS, title: { text: literal(profiles.title), standoff: 6 }, anchor: "y", range };
  layout.yaxis = { ...AXIS, domain: [0, 0.11], autorange: "reversed", showgrid: false, dtick: 1 };
  layout.annotations = [];
  const traces = [
    strip(profiles.regimes, { color: profiles.regimes.map((each) => each.colour) }),
    strip(profiles.outside, { color: "rgba(0,0,0,0)", pattern: { shape: "/", fgcolor: GREY, size: 6, solidity: 0.15 } }),
  ];
  profiles.panels.forEach((panel, place) => {
    const share = 0.92 / profiles.panels.length;
    const [yaxis, top] = [`y${place + 2}`, 1 - place * share];
    layout[`yaxis${place + 2}`] = { ...AXIS, domain: [top - share + 0.055, top], nticks: 4 };
    const above = { xref: "paper", yref: "paper", x: 0, y: top, xanchor: "left", yanchor: "bottom" };
    layout.annotations.push({ ...above, text: `<b>${literal(panel.title)}</b>`, showarrow: false });
    const curves = [...band(panel), ...panel.lines.map((line) => curve(panel, line, `${line.tube} ${line.what}`))];
    traces.push(...curves.map((each) => ({ ...each, x: profiles.z, yaxis })));
    // Only in the same units can the pinned design share a panel.
    const before = pinned?.answer.profiles;
    if (before?.title === profiles.title && before.panels[place].title === panel.title) {
      const line = { ...before.panels[place].lines[0], colour: INK, width: 1 };
      traces.push({ ...curve(panel, line, `pinned ${line.tube}: ${pinned.title.slice(0, 40)}`), x: before.z, yaxis });
      range[1] = Math.max(range[1], before.z.at(-1));
    }
  });
  Plotly.react(element, traces, layout, CONFIG);
  drawKey(profiles, pinned);
}

function curve({ digits, unit }, { y, colour, dash, width }, name) {
  const line = { color: colour, dash, width: width ?? (dash === "solid" ? 2 : 1.2) };
  return { y, name: literal(name), mode: "lines", line, hovertemplate: `%{y:.${digits}~r} ${literal(unit)}` };
}

function band(panel) {
  const look = { mode: "lines", line: { width: 0 }, fillcolor: `${panel.lines[0].colour}2b`, hoverinfo: "skip" };
  return (panel.band ?? []).map((y, end) => ({ ...look, y, fill: end ? "tonexty" : "none" }));
}

function strip(stretches, marker) {
  const each = (read) => stretches.map(read);
  const bars = { y: each(({ tube }) => tube), base: each(({ start }) => start), x: each(({ start, end }) => end - start) };
  const words = { hovertext: each(({ words }) => literal(words)), hoverinfo: "text" };
  return { type: "bar", orientation: "h", width: 0.8, marker, ...bars, ...words };
}

function drawKey({ panels, regimes, outside }, pinned) {
  const entries = new Map();
  for (const { tube, what, colour, dash } of panels.flatMap((panel) => panel.lines)) {
    entries.set(what || tube, [dash, what ? GREY : colour]);
  }
  if (pinned) entries.set("pinned", ["solid", INK]);
  if (panels[0].band) entries.set("band", ["patch", `${panels[0].lines[0].colour}2b`]);
  for (const { name, colour } of regimes) entries.set(name, ["patch", colour]);
  for (const { name } of outside) entries.set(name, ["hatch", GREY]);
  const spans = [...entries].map(([textContent, [className, colour]]) =>
    Object.assign(document.createElement("span"), { textContent, className, style: `--ink: ${colour}` }));
  document.getElementById("profiles-key").replaceChildren(...spans);
}

// `take` gets the texts of the design that is clicked, by key.
export function drawMap({ across, up, values, scale: [zmin, even, zmax], outside, words }, take) {
  const element = document.getElementById("map");
  const grid = { x: across.numbers, y: up.numbers, showscale: false, hoverinfo: "skip" };
  const text = words.map((row, j) =>
    row.map((each, i) => `<b>${literal(each)}</b><br>${across.texts[i]}; ${up.texts[j]}`));
  const colorbar = { thickness: 10, outlinewidth: 0, xpad: 2, ypad: 0 };
  const colours = { colorscale: LOSS_TO_GAIN, zmin, zmax, showscale: true, colorbar };
  const outline = (z, operation, value, line) =>
    ({ ...grid, type: "contour", z, line, contours: { type: "constraint", operation, value } });
  const traces = [
    { ...grid, ...colours, type: "heatmap", zsmooth: "best", z: values, text, hoverinfo: "text" },
    { ...outline(outside, "<", 0.5, { color: GREY, width: 1.5, dash: "dash" }), fillcolor: "rgba(90,99,108,0.2)" },
    outline(values, "=", even, { color: INK, width: 2.5 }),
  ];
  const axis = ({ title, numbers }) =>
    ({ ...AXIS, title: { text: literal(title), standoff: 6 }, showgrid: false, range: [numbers[0], numbers.at(-1)] });
  const layout = { ...LAYOUT, margin: MAP_MARGIN, xaxis: axis(across), yaxis: axis(up) };
  Plotly.react(element, traces, layout, CONFIG);
  element.removeAllListeners("plotly_click");
  element.on("plotly_click", ({ points: [{ x, y }] }) =>
    take({ [across.key]: across.texts[across.numbers.indexOf(x)], [up.key]: up.texts[up.numbers.indexOf(y)] }));
}

// The ring lies over the map, since plotly would take a third of a slider's step to move one of its own.
export function markOnMap(x, y) {
  const [{ layout }, ring] = [document.getElementById("map"), document.getElementById("ring")];
  const share = (value, { range: [low, high] }) => (value - low) / (high - low);
  const [across, up] = layout ? [share(x, layout.xaxis), share(y, layout.yaxis)] : [];
  ring.hidden = ![across, up].every((each) => each >= 0 && each <= 1);
  Object.assign(ring.style, { left: `${100 * across}%`, bottom: `${100 * up}%` });
}
