// A still chart in SVG, whose marks can be clicked and focused. It redraws when its size changes.
import { h, short } from "./dom.js";

export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else element.setAttribute(key, value);
  }
  element.append(...children.flat());
  return element;
}

export class SvgPlot {
  // `draw(plot)` calls `plot.axes` and then returns the marks.
  constructor(label, draw) {
    this.draw = draw;
    this.image = svg("svg", { role: "group", "aria-label": label });
    this.element = h(".cn-svg", {}, this.image);
    this.observer = new ResizeObserver(() => this.redraw());
    this.observer.observe(this.element);
  }

  redraw() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height) return;
    const em = parseFloat(getComputedStyle(this.element).fontSize);
    this.box = { left: 4.4 * em, right: width - em, top: 0.6 * em, bottom: height - 2.9 * em, em };
    this.frame = [];
    const marks = this.draw(this);
    this.image.replaceChildren(...this.frame, ...marks.flat());
  }

  // Sets `x` and `y`, which map values to pixels. Ticks are [value, text] pairs.
  axes({ xRange, yRange, xTitle, yTitle, xTicks = niceTicks(xRange) }) {
    const { left, right, top, bottom, em } = this.box;
    const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
    [this.x, this.y] = [scale(xRange, left, right), scale(yRange, bottom, top)];
    const label = (x, y, text, more = {}) => svg("text", { x, y, "text-anchor": "middle", ...more }, text);
    this.frame = [
      ...niceTicks(yRange).flatMap(([value, text]) => [
        svg("path", { class: "cn-rule", d: `M${left} ${this.y(value)}H${right}` }),
        label(left - 6, this.y(value) + 4, text, { "text-anchor": "end" }),
      ]),
      ...xTicks.map(([value, text]) => label(this.x(value), bottom + 1.2 * em, text)),
      label((left + right) / 2, bottom + 2.5 * em, xTitle),
      label(-(top + bottom) / 2, 0.9 * em, yTitle, { transform: "rotate(-90)" }),
    ];
  }

  // An SVG path through the points that are finite.
  path(xs, ys) {
    const points = [...ys].flatMap((y, at) => (Number.isFinite(y) ? [`${this.x(xs[at])} ${this.y(y)}`] : []));
    return points.length ? `M${points.join("L")}` : "";
  }

  message(text) {
    const { left, right, top, bottom } = this.box;
    return [svg("text", { x: (left + right) / 2, y: (top + bottom) / 2, "text-anchor": "middle" }, text)];
  }

  destroy() {
    this.observer.disconnect();
  }
}

// A range with some room around the finite values, or null if there are none.
export function rangeOf(values) {
  const finite = values.filter(Number.isFinite);
  if (!finite.length) return null;
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const spare = (high - low) * 0.05 || Math.abs(high) * 0.1 || 1;
  return [low - spare, high + spare];
}

function niceTicks([low, high]) {
  const rough = (high - low) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const count = Math.min(Math.floor(high / step + 1e-9) - first + 1, 12) || 0;
  return Array.from({ length: count }, (_, at) => [(first + at) * step, short((first + at) * step)]);
}
