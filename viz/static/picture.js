// Places across and time down, band by band, with the newest period at the foot of each band.
import { clamp, h, setText, short, Surface } from "./dom.js";

const [TOP_SHADE, FAILED_CODE] = [253, 254]; // as in picture_lines.py
const BAND_GAP = 4;

export class LivePicture {
  constructor(panel, at, { branches }, theme, ask) {
    const { title, layers, layer, periods } = panel;
    Object.assign(this, { at, periods });
    const named = [
      theme.grid, mixed(theme.series[0], 35, theme.panel), mixed(theme.muted, 70, theme.panel), theme.danger,
      theme.ink, theme.series[2], theme.policy,
    ]; // the first five differ in lightness too
    const colours = panel.categories.map((_, code) => named[code % named.length]);
    const palette = paletteOf(colours, theme);
    this.views = branches.map((name, branch) => {
      const caption = branches.length > 1 && name;
      return new PictureView(title, caption, branch === 0, periods, palette, theme, (node) => ask("select", node));
    });
    const buttons = layers.map((name) =>
      h("button", { "aria-pressed": String(name === layer), onclick: () => ask("layer", [title, name]) }, name),
    );
    const choices = layers.length > 1 && h(".cn-segments", { role: "group", "aria-label": `${title}: colour` }, buttons);
    this.span = h("span.cn-note");
    this.element = h(
      "section.cn-card.cn-own.cn-picture",
      {},
      h("header", {}, h("h3", {}, title), this.span, h(".cn-spacer"), choices),
      h(".cn-row", {}, this.views.map((view) => view.element)),
      pictureLegend(panel, colours, theme),
    );
  }

  show({ branches, period, selected }) {
    setText(this.span, period ? `periods ${Math.max(period - this.periods + 1, 1)} ↓ ${period}` : "");
    this.views.forEach((view, branch) => view.show(branches[branch].panels[this.at], selected));
  }

  destroy() {
    for (const view of this.views) view.surface.destroy();
  }
}

class PictureView {
  constructor(title, caption, labelled, periods, palette, theme, select) {
    Object.assign(this, { periods, palette, theme, left: labelled ? theme.textSize * 4.1 : 0 });
    this.surface = new Surface(caption ? `${title}: ${caption}` : title, () => this.paint());
    this.pixels = h("canvas");
    const heading = caption && h("h4", { style: `padding-left: ${this.left}px` }, caption);
    this.element = h("figure.cn-small", { style: `flex-basis: ${this.left}px` }, heading, this.surface.element);
    this.surface.canvas.addEventListener("click", (event) => select(this.nodeAt(event.offsetX, event.offsetY)));
  }

  show(data, selected) {
    Object.assign(this, { data, selected });
    const height = data.bands.length * this.periods;
    const image = new ImageData(data.codes.length / height, height);
    const colours = new Uint32Array(image.data.buffer);
    for (let at = 0; at < colours.length; at++) colours[at] = this.palette[data.codes[at]];
    Object.assign(this.pixels, { width: image.width, height });
    this.pixels.getContext("2d").putImageData(image, 0, 0);
    this.paint();
  }

  paint() {
    const context = this.data && this.surface.begin();
    if (!context) return;
    const { data, theme, left, pixels, periods } = this;
    const [width, step] = [this.surface.width - left, Math.floor((this.surface.height + BAND_GAP) / data.bands.length) || 1];
    const tall = Math.max(step - BAND_GAP, step / 2);
    // Dropping pixels could drop a failure, so a picture that has to shrink is averaged.
    context.imageSmoothingEnabled = width * devicePixelRatio < pixels.width || tall * devicePixelRatio < periods;
    Object.assign(context, { font: theme.font(theme.textSize), textBaseline: "middle", fillStyle: theme.muted });
    data.bands.forEach((name, band) => {
      const top = band * step;
      context.drawImage(pixels, 0, band * periods, pixels.width, periods, left, top, width, tall);
      if (left && step > theme.textSize) context.fillText(name, 0, top + tall / 2, left - 4);
    });
    const row = this.selected - data.firstNode;
    if (this.selected === null || data.firstNode === null || row < 0 || row >= data.places * data.bands.length) return;
    const cell = width / data.places;
    Object.assign(context, { strokeStyle: theme.ink, lineWidth: 1 });
    context.strokeRect(left + (row % data.places) * cell - 1, Math.floor(row / data.places) * step, cell + 2, tall);
  }

  nodeAt(x, y) {
    const { bands, places, firstNode } = this.data;
    if (firstNode === null || x < this.left) return null;
    const slot = (share, count) => clamp(Math.floor(share * count), 0, count - 1);
    const band = slot(y / this.surface.height, bands.length);
    return firstNode + band * places + slot((x - this.left) / (this.surface.width - this.left), places);
  }
}

// One hue, which stops short of the failures' darkness, so that they stand out for every eye.
function shadesOf(theme) {
  return [theme.grid, mixed(theme.series[0], 80, theme.panel)];
}

function failureColour(theme) {
  return mixed(theme.danger, 70, theme.ink);
}

function mixed(colour, percent, other) {
  return `color-mix(in srgb, ${colour} ${percent}%, ${other})`;
}

// A pixel for each code; the last stays clear. The browser itself turns CSS colours into bytes.
function paletteOf(categories, theme) {
  const context = h("canvas", { width: 256, height: 1 }).getContext("2d");
  context.fillStyle = context.createLinearGradient(0, 0, TOP_SHADE + 1, 0);
  shadesOf(theme).forEach((colour, at, all) => context.fillStyle.addColorStop(at / (all.length - 1), colour));
  context.fillRect(0, 0, TOP_SHADE + 1, 1);
  for (const [code, colour] of [...categories.entries(), [FAILED_CODE, failureColour(theme)]]) {
    context.fillStyle = colour;
    context.fillRect(code, 0, 1, 1);
  }
  return new Uint32Array(context.getImageData(0, 0, 256, 1).data.buffer);
}

function pictureLegend({ layer, range, categories }, colours, theme) {
  const key = (colour, text) => h("span.cn-key", {}, h("i.cn-symbol", { style: `background: ${colour}` }), text);
  if (categories.length) return h(".cn-legend", {}, categories.map((name, code) => key(colours[code], name)));
  const ramp = h("i.cn-ramp", { style: `background: linear-gradient(to right, ${shadesOf(theme)})` });
  const scale = h("span.cn-key", {}, h("b", {}, layer), short(range[0]), ramp, short(range[1]));
  return h(".cn-legend", {}, scale, key(failureColour(theme), "failed"));
}
