// Small helpers for building the page. Text only ever enters as text nodes.

export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name || "div");
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(properties)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value !== null && value !== undefined && value !== false) element.setAttribute(key, value);
  }
  element.append(...children.flat().filter((child) => child !== null && child !== false));
  return element;
}

// In place where possible: a new node makes the browser test every :has() rule again.
export function setText(element, text) {
  const only = element.childNodes.length === 1 && element.firstChild;
  if (element.textContent === text) return;
  if (text && only.nodeType === Node.TEXT_NODE) only.data = text;
  else element.textContent = text;
}

export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

// Whether a value has a gap, or the end of its series, on both sides.
export function standsAlone(values, at) {
  return Number.isFinite(values[at]) && !Number.isFinite(values[at - 1]) && !Number.isFinite(values[at + 1]);
}

// Three significant digits, in a width that fits an axis.
export function short(value) {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  let text = String(size >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
  if (size >= 1e5 || (size < 1e-3 && size > 0)) text = value.toExponential(1).replace(/\.0|\+/g, "");
  return text.replaceAll("-", "−");
}

export function choice(label, options, current, onchange) {
  const items = options.map(([value, text]) =>
    h("option", { value, selected: value === current && "" }, text),
  );
  const changed = (event) => onchange(options[event.target.selectedIndex][0]);
  return h("select", { "aria-label": label, onchange: changed }, items);
}

// A canvas that fills its parent, sharp on any screen, and repaints when that changes size.
export class Surface {
  constructor(label, repaint) {
    this.canvas = h("canvas", { role: "img", "aria-label": label });
    this.element = h(".cn-surface", {}, this.canvas);
    this.width = this.height = 0;
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      [this.width, this.height] = [contentRect.width, contentRect.height];
      repaint();
    });
    this.observer.observe(this.element);
  }

  // A blank context in CSS pixels, or null while there is no room.
  begin() {
    if (this.width < 1 || this.height < 1) return null;
    const ratio = devicePixelRatio;
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (this.canvas.width !== width) this.canvas.width = width;
    if (this.canvas.height !== height) this.canvas.height = height;
    const context = this.canvas.getContext("2d");
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    return context;
  }

  destroy() {
    this.observer.disconnect();
  }
}
