// Draws fit.html with Plotly from the data that page.py wrote.
"use strict";

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const map = element("map");

// SVG is sharp and works everywhere, but is slow beyond this many points.
const MOST_IN_SVG = 4000;
const MOST_ELLIPSES = 1000;
const MOST_LABELS = 80;
// On the map, a label is cut to this many letters. Hovering shows all of it.
const LONGEST_LABEL = 24;
// The height of a label and the width of a letter, in pixels.
const [LINE, LETTER] = [13, 7];
const SYMBOLS = { found: "circle", "partly known": "square", anchor: "diamond", "not fixed": "x" };
const CONFIG = { responsive: true, displaylogo: false, showSendToCloud: false, modeBarButtonsToRemove: ["select2d", "lasso2d"] };

const spatial = data.axes.length === 3;
const large = data.labels.length > MOST_IN_SVG;
const webgl = (spatial || large) && Boolean(document.createElement("canvas").getContext("webgl"));
// Without WebGL, a map in space is projected onto a flat plot, and the sliders turn it.
const scene = spatial && webgl;
const rows = [...data.labels.keys()].slice(0, webgl ? undefined : MOST_IN_SVG);

// Text

// Plotly reads a few HTML tags in any text, and these entities.
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const short = (value, digits = 3) => (value === null ? "∞" : String(Number(value.toPrecision(digits))));
const length = (value, digits) => short(value, digits) + (data.unit ? " " + literal(data.unit) : "");
const count = (number) => number.toLocaleString("en");
const caption = (row) => {
  const letters = [...data.labels[row]];
  return letters.length > LONGEST_LABEL ? letters.slice(0, LONGEST_LABEL - 1).join("") + "…" : data.labels[row];
};
const lines = (...parts) => parts.filter(Boolean).join("<br>");

// Enough digits to show an error of this size in the value.
function digitsFor(value, error) {
  return value && error ? Math.min(Math.max(Math.ceil(Math.log10(Math.abs(value / error))) + 2, 4), 9) : 9;
}

function describePoint(row) {
  const error = data.standardErrors?.[row];
  const coordinates = data.coordinates[row].map((value) => short(value, digitsFor(value, error || data.misfits[row])));
  const truth = data.truth?.[row];
  const miss = truth && truth[0] !== null && data.dim <= 3 && Math.hypot(...truth.map((value, axis) => value - data.points[row][axis]));
  return lines(
    `<b>${literal(data.labels[row])}</b>` + (data.kinds[row] === "found" ? "" : ` (${data.kinds[row]})`),
    coordinates.join(", ") + (coordinates.length < data.dim ? ", …" : ""),
    error && `standard error ${length(error)}`,
    error && data.radii && `95% ellipse: ±${data.radii[row].map((radius) => length(radius)).join(" by ±")}`,
    data.counts[row] && `RMS misfit ${length(data.misfits[row])} over ${count(data.counts[row])} measurement${data.counts[row] > 1 ? "s" : ""}`,
    data.delays?.[row] && `delay ${length(data.delays[row])}`,
    data.gains?.[row] && `gain ${short(data.gains[row])}`,
    miss && `${length(miss)} from the true position`,
  );
}

// Geometry

const extents = data.points[0].map((_, axis) => {
  const values = data.points.map((point) => point[axis]);
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
});
const centre = extents.map(([low, high]) => (low + high) / 2);
const radians = (id) => (element(id).valueAsNumber * Math.PI) / 180;
const isMoved = () => radians("turn") !== 0 || radians("tilt") !== 0 || element("mirror").checked;

// The function from a point to its place in the plot. A flat map turns about its centre.
function projection() {
  if (scene) return (point) => point;
  const [turn, tilt, side] = [radians("turn"), radians("tilt"), element("mirror").checked ? -1 : 1];
  return (point) => {
    const [x, y, z = 0] = point.map((value, axis) => (value - centre[axis]) * (axis ? 1 : side));
    const depth = x * Math.sin(turn) + y * Math.cos(turn);
    return [centre[0] + x * Math.cos(turn) - y * Math.sin(turn), centre[1] + depth * Math.cos(tilt) + z * Math.sin(tilt)];
  };
}

// The outlines of the ellipses, with null between them. An ellipsoid shows as its three principal ellipses.
function outlines() {
  const planes = spatial ? [[0, 1], [0, 2], [1, 2]] : [[0, 1]];
  const angles = Array.from({ length: 33 }, (_, step) => (step * Math.PI) / 16);
  const ring = (point, first, second) =>
    angles.map((angle) => point.map((value, axis) => value + first[axis] * Math.cos(angle) + second[axis] * Math.sin(angle)));
  return withEllipses.slice(0, MOST_ELLIPSES).flatMap((row) =>
    planes.flatMap(([first, second]) => [...ring(data.points[row], data.semiAxes[row][first], data.semiAxes[row][second]), null]),
  );
}

// The map

const withEllipses = data.semiAxes ? rows.filter((row) => data.semiAxes[row][0].some(Boolean)) : [];
const size = Math.min(Math.max(120 / Math.sqrt(rows.length), 2.5), 9) * (scene ? 0.4 : 1);

// Each layer is a Plotly trace without its coordinates, and the points that give them.
const layers = [];
if (withEllipses.length) {
  const name = data.ellipseName + (withEllipses.length > MOST_ELLIPSES ? ` (${count(MOST_ELLIPSES)} of them)` : "");
  layers.push([outlines(), { name, mode: "lines", hoverinfo: "skip", opacity: 0.6, line: { color: data.colours.found, width: scene ? 2 : 1 } }]);
}
if (data.tracks.length) {
  const look = { name: "path of a moving tag", mode: "lines", hoverinfo: "skip", line: { color: data.colours.path, width: scene ? 3 : 1.5 } };
  layers.push([data.tracks.flatMap((track) => [...track, null]), look]);
}
if (data.truth) {
  const marker = { color: data.colours.true, symbol: "circle-open", size: 1.5 * size };
  layers.push([rows.map((row) => data.truth[row]).filter((point) => point[0] !== null), { name: "true", hoverinfo: "skip", marker }]);
}
for (const [kind, symbol] of Object.entries(SYMBOLS)) {
  const own = rows.filter((row) => data.kinds[row] === kind);
  const marker = { color: data.colours[kind], symbol, size: kind === "anchor" ? 1.2 * size + 1 : size };
  if (own.length) layers.push([own.map((row) => data.points[row]), { name: kind, hovertext: own.map(describePoint), marker }]);
}

function traces() {
  const project = projection();
  const type = scene ? "scatter3d" : large && webgl ? "scattergl" : "scatter";
  return layers.map(([points, look], index) => {
    const places = points.map((point) => point && project(point));
    const [x, y, z] = [0, 1, 2].map((axis) => places.map((place) => place?.[axis] ?? null));
    return { type, mode: "markers", hoverinfo: "text", uid: `layer${index}`, x, y, ...(scene && { z }), ...look };
  });
}

function sought() {
  const wanted = element("find").value.trim().toLowerCase();
  const holding = wanted ? rows.filter((row) => data.labels[row].toLowerCase().includes(wanted)) : [];
  const exact = holding.filter((row) => data.labels[row].toLowerCase() === wanted);
  return (exact.length ? exact : holding).slice(0, MOST_LABELS);
}

// The labels to show, each with its shift upwards in pixels. On a flat map they are those that fit above or
// below their points without overlap, so zooming in makes room for more.
function labelled(project) {
  const anchorsBeyond = (most, among) => (among.length > most ? among.filter((row) => data.kinds[row] === "anchor").slice(0, MOST_LABELS) : among);
  if (scene) return anchorsBeyond(MOST_LABELS, rows).map((row) => ({ row, shift: LINE }));
  const ranges = [map.layout.xaxis.range, map.layout.yaxis.range];
  const pixels = map.querySelector(".nsewdrag").getBBox().width / (ranges[0][1] - ranges[0][0]);
  const isVisible = (row) => project(data.points[row]).every((value, axis) => value >= ranges[axis][0] && value <= ranges[axis][1]);
  const kept = [];
  const isFree = (box) => kept.every((other) => Math.abs(other.x - box.x) > other.half + box.half || Math.abs(other.y - box.y) > LINE);
  for (const row of anchorsBeyond(3 * MOST_LABELS, rows.filter(isVisible))) {
    const [x, y] = project(data.points[row]).map((value) => value * pixels);
    const half = (LETTER * (caption(row).length + 1)) / 2;
    const box = [LINE, -LINE].map((shift) => ({ row, shift, x, y: y + shift, half })).find(isFree);
    if (box) kept.push(box);
  }
  return kept;
}

// Annotations, unlike a trace's text, are escaped alike in flat and WebGL plots.
function drawLabels() {
  const [project, found] = [projection(), sought()];
  const annotation = (row, look) => {
    const [x, y, z] = project(data.points[row]);
    return { x, y, ...(scene && { z }), text: literal(caption(row)), font: { size: 11 }, ...look };
  };
  const shown = element("named").checked ? labelled(project).filter(({ row }) => !found.includes(row)) : [];
  const annotations = [
    ...shown.map(({ row, shift }) => annotation(row, { showarrow: false, yshift: shift })),
    ...found.map((row) => annotation(row, { bgcolor: "#fbe39b", ax: 25, ay: -35 })),
  ];
  return Plotly.relayout(map, { [scene ? "scene.annotations" : "annotations"]: annotations });
}

function layout() {
  // Along the edges of a turned map, the coordinates are no longer those of points.csv.
  const axis = (index) => ({ title: { text: isMoved() && !scene ? "" : literal(data.axes[index] ?? "") }, zeroline: false });
  const shared = { uirevision: "kept", margin: { l: 60, r: 10, t: 30, b: 45 }, hovermode: "closest", showlegend: layers.length > 1, legend: { orientation: "h", y: 1, yanchor: "bottom" } };
  if (scene) {
    const widest = Math.max(...extents.map(([low, high]) => high - low)) || 1;
    const spans = extents.map(([low, high]) => Math.max(high - low + widest / 5, widest / 3));
    const ranged = (index) => ({ ...axis(index), range: [centre[index] - spans[index] / 2, centre[index] + spans[index] / 2], showspikes: false });
    const [x, y, z] = spans.map((span) => span / widest);
    return { ...shared, scene: { xaxis: ranged(0), yaxis: ranged(1), zaxis: ranged(2), aspectratio: { x, y, z }, camera: { eye: { x: 0.95, y: -1.8, z: 0.75 }, center: { x: 0, y: 0, z: -0.15 } } } };
  }
  const scaled = { scaleanchor: "x", visible: data.dim > 1 || isMoved() };
  return { ...shared, dragmode: "pan", xaxis: axis(0), yaxis: { ...axis(1), ...scaled } };
}

const drawMap = () => Plotly.react(map, traces(), layout(), { ...CONFIG, scrollZoom: true }).then(drawLabels);

// The misfits

function drawMisfits() {
  const { readings, bounds, corrected, total, wildBeyond } = data.pairs;
  const ends = (source, row) => `<b>${source.ends[row].map(literal).join("</b> to <b>")}</b>`;
  const describeReading = (row) => {
    const digits = digitsFor(readings.lengths[row], readings.misfits[row]);
    return lines(
      ends(readings, row),
      `measured ${length(readings.measured[row], digits)}, fitted ${length(readings.lengths[row], digits)}`,
      `misfit ${length(readings.misfits[row])}` + (corrected ? " after the corrections" : ""),
      readings.sigma && `stated error ${length(readings.sigma[row])}`,
    );
  };
  const describeBounds = (row) =>
    lines(ends(bounds, row), `bounds ${short(bounds.lower[row], 7)} to ${short(bounds.upper[row], 7)}, fitted ${length(bounds.lengths[row], 7)}`);
  const trace = (name, source, keep, describe, marker) => {
    const own = [...source.ends.keys()].filter(keep);
    const [x, y] = [source.lengths, source.misfits].map((values) => own.map((row) => values[row]));
    return { name, x, y, mode: "markers", hoverinfo: "text", hovertext: own.map(describe), marker: { size: 6, opacity: 0.7, ...marker } };
  };
  const all = [
    trace("used", readings, (row) => !readings.setAside[row], describeReading, { color: data.colours.found }),
    trace("set aside", readings, (row) => readings.setAside[row], describeReading, { color: data.colours["set aside"], symbol: "x" }),
    trace("bounds alone", bounds, () => true, describeBounds, { color: data.colours.bounds }),
  ].filter((each) => each.x.length);
  const titled = (text) => ({ title: { text: text + (data.unit ? ` (${literal(data.unit)})` : "") } });
  const drawn = readings.ends.length + bounds.ends.length;
  element("misfits-hint").textContent =
    "Each dot is one measurement. A good fit leaves a level band around zero." +
    (corrected ? " The systematic errors that the solver found are taken off." : "") +
    (wildBeyond ? " The wildest outliers are off the scale; double-click to see them." : "") +
    (drawn < total ? ` ${count(drawn)} of ${count(total)} are shown: outliers first, and the rest at random.` : "");
  const frame = { margin: { l: 70, r: 10, t: 25, b: 45 }, hovermode: "closest", xaxis: titled("fitted distance"), yaxis: titled("measured − fitted") };
  if (wildBeyond) frame.yaxis.range = [-wildBeyond, wildBeyond];
  return Plotly.newPlot("misfits", all, frame, CONFIG);
}

// Start

for (const [id, wanted] of Object.entries({ turn: !scene, mirror: !scene, tilt: spatial && !scene })) {
  element(id).parentElement.hidden = !wanted;
  element(id).addEventListener("input", drawMap);
}
for (const id of ["named", "find"]) element(id).addEventListener("input", drawLabels);
element("controls").addEventListener("submit", (event) => event.preventDefault());
element("warnings").hidden = !data.doubtful;
element("hint").textContent =
  (data.dim > 3 ? data.title + ". " : "") +
  (rows.length < data.total ? `${count(rows.length)} of the ${count(data.total)} points are shown. ` : "") +
  (scene ? "Drag to turn the map and scroll to zoom. " : "Drag to move the map, scroll to zoom and double-click to see all of it. ") +
  "Rest the pointer on a point for its label and errors.";

Promise.all([drawMap(), drawMisfits()]).then(() => {
  // Drawing the labels is a change of layout too, and must not set off another.
  if (!scene) map.on("plotly_relayout", (change) => "annotations" in change || drawLabels());
  document.body.dataset.drawn = "true";
});
