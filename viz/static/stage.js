// The widget: paints each frame, and while playing asks for the next when it is due.
import { Connection } from "./connection.js";
import { clamp, h } from "./dom.js";
import { Panels } from "./panels.js";
import { StatusLine } from "./status.js";
import { readTheme, watchTheme } from "./theme.js";

const KEYS = { " ": "toggle", ArrowRight: "step", r: "reset", Escape: "select" };
const SLOWEST_FRAME_RATE = 15; // faster speeds run several periods a frame, rather than lag

class Stage {
  constructor(model) {
    this.status = new StatusLine();
    this.element = h(".cn-stage", {}, this.status.element);
    this.connection = new Connection(model, (frame) => this.receive(frame), (...notice) => this.notify(...notice));
    this.ask = (command, value) => this.connection.ask(command, value);
    this.wake = () => (this.request ||= requestAnimationFrame((now) => this.animate(now)));
    this.unwatch = watchTheme(() => ((this.rebuild = this.fresh = Boolean(this.frame)), this.wake()));
    this.observer = new ResizeObserver(this.wake); // as when the dashboard returns to this page
    this.observer.observe(this.element);
    this.onKey = (event) => this.press(event);
    document.addEventListener("keydown", this.onKey);
    this.due = 0;
    this.painted = 0;
    this.ask("hello");
  }

  receive(frame) {
    if (frame.setup) [this.setup, this.rebuild] = [frame.setup, true];
    if (frame.playing && !this.frame?.playing) this.due = performance.now();
    if (this.setup) [this.frame, this.fresh] = [frame, true];
    this.wake();
  }

  notify(text, halted) {
    this.status.notify(text);
    if (halted && this.frame) this.frame.playing = false;
  }

  // Animation frames stop when nothing moves, so that a paused page costs no battery.
  animate(now) {
    this.request = 0;
    if (!this.element.offsetParent) return; // on a hidden page of the dashboard
    this.tick(now); // first, so that the server works while this frame is painted
    if (this.fresh) this.show();
    if (this.panels?.paint(now) || this.frame?.playing) this.wake();
  }

  tick(now) {
    if (!this.frame?.playing || now < this.due || !this.connection.idle) return;
    const { speed } = this.frame;
    const interval = 1000 / speed;
    const most = speed > 30 ? Math.ceil(speed / SLOWEST_FRAME_RATE) : 1;
    const periods = clamp(Math.floor((now - this.due) / interval) + 1, 1, most);
    this.due = Math.max(this.due + periods * interval, now - interval);
    this.ask("tick", periods);
  }

  show() {
    if (this.rebuild) {
      const before = this.panels;
      const focused = this.element.contains(document.activeElement) && nameOf(document.activeElement);
      before?.destroy();
      this.panels = new Panels(this.setup, readTheme(this.element), this.ask, this.wake, before);
      this.element.append(this.panels.element);
      const controls = [...this.element.querySelectorAll("button, select, input")];
      if (focused) controls.find((control) => nameOf(control) === focused)?.focus();
    }
    this.rebuild = this.fresh = false;
    this.status.show(this.frame);
    this.panels.show(this.frame, this.connection.idle || this.frame.playing);
    this.element.dataset.frames = ++this.painted;
  }

  press(event) {
    const command = KEYS[event.key];
    const typing = event.target.closest?.("input, select, textarea, [role=slider], [contenteditable]");
    const pressing = event.key === " " && event.target.closest?.("button, summary, a");
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (!command || typing || pressing || modified || !this.element.offsetParent) return;
    event.preventDefault();
    if (!event.repeat || this.connection.idle) this.ask(command);
  }

  destroy() {
    cancelAnimationFrame(this.request);
    document.removeEventListener("keydown", this.onKey);
    this.unwatch();
    this.observer.disconnect();
    this.connection.destroy();
    this.panels?.destroy();
  }
}

function nameOf(control) {
  return control.getAttribute("aria-label") ?? control.textContent;
}

export default {
  render({ model, el }) {
    const stage = new Stage(model);
    el.append(stage.element);
    return () => stage.destroy();
  },
};
