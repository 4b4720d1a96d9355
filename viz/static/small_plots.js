// The little pictures under the network: bars, log-log tails and a line.
import { h, setText, short, Surface } from "./dom.js";
import { markerOf, paintMarker } from "./patterns.js";

const SUPERSCRIPTS = { "-": "⁻", 0: "⁰", 1: "¹", 2: "²", 3: "³", 4: "⁴", 5: "⁵", 6: "⁶", 7: "⁷", 8: "⁸", 9: "⁹" };

export const FILLINGS = [1, 0, 0.45]; // solid, hollow and pale bars, by kind of agent

export class SmallPlot {
  constructor(theme) {
    this.theme = theme;
    this.title = h("h4");
    this.surface = new Surface("", () => this.paint());
    this.element = h("figure.cn-small", {}, this.title, this.surface.element);
  }

  // `draw` is one of the functions below.
  show(title, draw, data) {
    setText(this.title, title);
    this.surface.canvas.setAttribute("aria-label", title);
    Object.assign(this, { draw, data });
    this.paint();
  }

  paint() {
    const context = this.draw && this.surface.begin();
    if (!context) return;
    const { theme, surface } = this;
    context.font = theme.font(theme.textSize - 1);
    context.textBaseline = "alphabetic";
    context.fillStyle = theme.muted;
    this.draw(context, this.data, theme, surface.width, surface.height - theme.textSize - 2);
  }

  destroy() {
    this.surface.destroy();
  }
}

export function drawBars(context, { groups, labels, highlight = null }, theme, width, height) {
  const values = groups.flatMap((group) => [...group]);
  const [low, high] = [Math.min(0, ...values), Math.max(1e-12, ...values)];
  const y = (value) => 2 + ((high - value) / (high - low)) * (height - 2);
  const slot = width / labels.length;
  const bar = (slot - Math.min(2, slot / 5)) / groups.length;
  axisLabels(context, labels.map((text, at) => [text, (at + 0.5) * slot]), width, height, theme);
  context.fillStyle = theme.grid;
  context.fillRect(0, y(0), width, 1);
  groups.forEach((group, kind) => {
    group.forEach((value, at) => {
      const picked = at === highlight ? theme.mark : theme.muted;
      context.fillStyle = highlight === null ? theme.series[kind % theme.series.length] : picked;
      const tall = y(value) - y(0);
      const box = [at * slot + kind * bar, y(0), bar, at === highlight && Math.abs(tall) < 2 ? -2 : tall];
      const filling = highlight === null || at === highlight ? FILLINGS[kind % FILLINGS.length] : 0.35;
      context.globalAlpha = filling;
      context.fillRect(...box);
      [context.globalAlpha, context.strokeStyle, context.lineWidth] = [1, context.fillStyle, 1];
      if (highlight === null && filling < 1 && tall) context.strokeRect(box[0] + 0.5, box[1], bar - 1, tall);
    });
  });
}

export function drawTails(context, { tails }, theme, width, height) {
  const [xs, ys] = ["x", "y"].map((axis) => tails.flatMap((tail) => [...tail[axis]]));
  if (!xs.length) return;
  const [low, high] = [Math.floor(Math.min(...xs)), Math.floor(Math.max(...xs)) + 1];
  const bottom = Math.min(-1, Math.floor(Math.min(...ys)));
  const left = theme.textSize * 2.2;
  const x = (value) => left + ((value - low) / (high - low)) * (width - left - 2);
  const y = (value) => 4 + (value / bottom) * (height - 6);
  const decades = Array.from({ length: high - low + 1 }, (_, at) => [powerOfTen(low + at), x(low + at)]);
  axisLabels(context, decades, width, height, theme);
  for (let decade = 0; decade >= bottom; decade--) {
    context.fillStyle = theme.grid;
    context.fillRect(left, y(decade), width, 1);
    context.fillStyle = theme.muted;
    if (decade === 0 || decade === bottom) context.fillText(powerOfTen(decade), 0, y(decade) + (decade ? 0 : 5));
  }
  tails.forEach((tail, kind) => {
    const colour = theme.series[kind % theme.series.length];
    [context.fillStyle, context.strokeStyle, context.lineWidth] = [colour, kind ? theme.panel : colour, 1.3];
    context.beginPath();
    tail.x.forEach((value, at) => (kind ? paintMarker(context, markerOf(kind), x(value), y(tail.y[at]), 1.8) : context.lineTo(x(value), y(tail.y[at]))));
    context.stroke();
  });
}

export function drawHistory(context, { periods, values }, theme, width, height) {
  if (!periods.length) return;
  const [first, last] = [periods[0], periods.at(-1)];
  const [low, high] = [Math.min(0, ...values), Math.max(1e-12, ...values)];
  const x = (period) => 3 + (last > first ? (period - first) / (last - first) : 1) * (width - 6);
  const y = (value) => theme.textSize + ((high - value) / (high - low)) * (height - theme.textSize);
  axisLabels(context, [...new Set([first, last])].map((period) => [String(period), x(period)]), width, height, theme);
  context.fillText(`peak ${short(high)}`, 0, theme.textSize - 3);
  context.fillStyle = theme.grid;
  context.fillRect(0, y(0), width, 1);
  context.strokeStyle = context.fillStyle = theme.series[0];
  context.lineWidth = 1.6;
  context.beginPath();
  periods.forEach((period, at) => context.lineTo(x(period), y(values[at])));
  context.stroke();
  context.fillRect(x(last) - 2, y(values.at(-1)) - 2, 4, 4);
}

// Writes as many as fit, skipping the same number between each.
function axisLabels(context, labels, width, height, theme) {
  const spans = labels
    .filter(([text]) => text)
    .map(([text, x]) => {
      const wide = context.measureText(text).width;
      return { text, wide, left: Math.max(0, Math.min(x - wide / 2, width - wide)) };
    });
  let shown = spans;
  const crowded = () => shown.some((span, at) => at && span.left < shown[at - 1].left + shown[at - 1].wide + 4);
  for (let every = 2; crowded(); every++) shown = spans.filter((_, at) => at % every === 0);
  for (const { text, left } of shown) context.fillText(text, left, height + theme.textSize);
}

function powerOfTen(exponent) {
  if (exponent >= -1 && exponent <= 2) return String(10 ** exponent);
  return `10${[...String(exponent)].map((digit) => SUPERSCRIPTS[digit]).join("")}`;
}
