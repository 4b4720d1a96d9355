// The timeline: the whole run in outline, under a slider that goes to any period of it.
import { h, setText, standsAlone, Surface } from "./dom.js";

const THUMB = 7; // half the slider's thumb, which the outline must line up with

export class Rewind {
  constructor(theme, ask) {
    this.theme = theme;
    this.surface = new Surface("The whole run", () => this.paint());
    const hold = (held) => () => (this.held = held);
    this.slider = h("input", {
      type: "range", min: 0, step: 1, "aria-label": "Timeline",
      oninput: () => ask("seek", (this.wanted = this.slider.valueAsNumber)),
      onpointerdown: hold(true), onpointerup: hold(false), onpointercancel: hold(false),
    });
    this.end = h("span.cn-end");
    const track = h(".cn-track", {}, this.surface.element, this.slider);
    const hint = "Drag back to any period, then play on, change something or fork";
    this.element = h("section.cn-card.cn-rewind", { title: hint }, h("h3", {}, "Rewind"), track, this.end);
  }

  // `settled` is false while later seeks are waiting, whose place the thumb already shows.
  show(frame, settled) {
    this.frame = frame;
    if (!this.held && settled) {
      this.slider.max = frame.furthest;
      this.slider.value = frame.period;
    }
    setText(this.end, String(frame.furthest));
    this.paint();
  }

  paint() {
    const context = this.frame && this.surface.begin();
    if (!context) return;
    const { theme, frame: { branches, furthest, period } } = this;
    const { width, height } = this.surface;
    const x = (at) => THUMB + (at / Math.max(furthest, 1)) * (width - 2 * THUMB);
    const all = branches.flatMap(({ overview }) => [...overview.values]).filter(Number.isFinite);
    const [low, high] = [Math.min(...all), Math.max(...all)];
    branches.forEach(({ overview: { values, stride, marks } }, branch) => {
      context.fillStyle = context.strokeStyle = branch < branches.length - 1 ? theme.muted : theme.series[0];
      context.setLineDash(branch < branches.length - 1 ? [3, 2] : []);
      context.beginPath();
      values.forEach((value, at) => {
        if (!Number.isFinite(value)) return;
        const [across, down] = [x(at * stride + 1), height - 2 - ((value - low) / (high - low || 1)) * (height - 4)];
        if (standsAlone(values, at)) context.fillRect(across - 1, down - 1, 2, 2);
        else if (Number.isFinite(values[at - 1])) context.lineTo(across, down);
        else context.moveTo(across, down);
      });
      context.stroke();
      context.fillStyle = theme.ink;
      for (const mark of marks) context.fillRect(x(mark - 1) - 1, height - 7, 2, 7);
    });
    context.globalAlpha = 0.65;
    context.fillStyle = theme.panel;
    context.fillRect(x(period), 0, width, height);
    context.globalAlpha = 1;
  }

  destroy() {
    this.surface.destroy();
  }
}
