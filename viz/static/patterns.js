// Shapes and dashes that tell lines apart for those who cannot use their colours, and their keys.
import { svg } from "./svg_plot.js";

export const DASHES = [[], [6, 3], [1.5, 2.5], [9, 3, 1.5, 3], [13, 4], [4, 6]];

// Dashes are taken, on the live charts, by a fork's original. The first line needs no marker.
const MARKERS = ["", "M-1-1h2v2h-2z", "M0-1.3l1.3 2.3h-2.6z", "M0-1.4l1.4 1.4-1.4 1.4-1.4-1.4z"];

export function markerOf(at) {
  return MARKERS[at % MARKERS.length];
}

export function paintMarker(context, marker, x, y, size) {
  const path = new Path2D();
  path.addPath(new Path2D(marker), new DOMMatrix([size, 0, 0, size, x, y]));
  context.stroke(path);
  context.fill(path);
}

export function lineKey(colour, { dashes = [], marker = "", struck = false } = {}) {
  const line = { d: "M0 5H22", stroke: colour, "stroke-width": 2, "stroke-dasharray": dashes.join(" ") };
  return svg(
    "svg",
    { class: "cn-line-key", viewBox: "0 0 22 10", "aria-hidden": "true" },
    svg("path", line),
    marker ? svg("path", { d: marker, fill: colour, transform: "translate(11 5) scale(3.6)" }) : [],
    struck ? svg("path", { d: "M9 0V10M13 0V10", stroke: colour, "stroke-width": 2 }) : [],
  );
}
