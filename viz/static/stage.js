// The widget: paints each frame, and while playing asks for the next when it is due.
import { Connection } from "./connection.js";
import { clamp, h } from "./dom.js";
import { Panels } from "./panels.js";
import { RunNotes, StatusLine } from "./status.js";
import { readTheme, watchTheme } from "./theme.js";

const KEYS = { " ": "toggle", arrowright: "step", arrowleft: "seek", r: "reset", p: "present", escape: "select" };
const SLOWEST_FRAME_RATE = 15; // faster speeds run several periods a frame, rather than lag

class Stage {
  constructor(model) {
    this.status = new StatusLine();
    this.notes = new RunNotes();
    this.element = h(".cn-stage", {}, this.status.element, this.notes.element);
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
    this.onAddress = () => linkInAddress() && this.ask("link", linkInAddress());
    addEventListener("popstate", this.onAddress); // a link pasted into this tab loads no new page
    this.ask("hello", linkInAddress());
  }

  receive(frame) {
    if (frame.setup) [this.setup, this.rebuild] = [frame.setup, true];
    if (frame.playing && !this.frame?.playing) this.due = performance.now();
    this.restUntil = frame.rest ? performance.now() + 1000 * frame.rest : 0; // leaves time for the server's other tabs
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
    // At such speeds, painting nodes as they glide would only hold up the frame that is on its way.
    if (this.frame?.playing && this.frame.speed > 30 && !this.fresh && !this.connection.idle) return this.wake();
    this.tick(now); // first, so that the server works while this frame is painted
    if (this.fresh) this.show();
    if (this.panels?.paint(now) || this.frame?.playing) this.wake();
  }

  tick(now) {
    if (!this.frame?.playing || now < Math.max(this.due, this.restUntil) || !this.connection.idle) return;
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
      this.panels = new Panels(this.setup, readTheme(this.element), this.ask, this.wake);
      if (before) this.panels.takeOver(before);
      this.element.append(this.panels.element);
      const controls = [...this.element.querySelectorAll("button, select, input, [tabindex]")];
      if (focused) controls.find((control) => nameOf(control) === focused)?.focus();
    }
    this.rebuild = this.fresh = false;
    this.status.show(this.frame);
    this.notes.show(this.frame);
    this.panels.show(this.frame, this.connection.idle || this.frame.playing);
    this.element.dataset.frames = ++this.painted;
  }

  press(event) {
    const command = KEYS[event.key?.toLowerCase()];
    const sliding = event.key?.startsWith("Arrow") && event.target.closest?.("input, [role=slider]");
    const typing = sliding || event.target.closest?.("input:not([type=range]), select, textarea, dialog, [contenteditable]");
    const pressing = event.key === " " && event.target.closest?.("button, summary, a");
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    const ours = this.element.closest(".cn-window") || this.element.closest(".cn-page")?.contains(event.target);
    if (!ours) return; // meant for the notebook, or for another dashboard in it
    if (!command || typing || pressing || modified || !this.element.offsetParent) return;
    event.preventDefault();
    if (event.repeat && (!this.connection.idle || !event.key.startsWith("Arrow"))) return;
    if (command === "present") dispatchEvent(new Event("creditnet-present"));
    else this.ask(command, command === "seek" ? Math.max((this.frame?.period ?? 0) - 1, 0) : null);
  }

  destroy() {
    cancelAnimationFrame(this.request);
    document.removeEventListener("keydown", this.onKey);
    removeEventListener("popstate", this.onAddress);
    this.unwatch();
    this.observer.disconnect();
    this.connection.destroy();
    this.panels?.destroy();
  }
}

// See sharing/links.py. A notebook's address is not ours. Enough is sent to show that one is too long.
function linkInAddress() {
  return document.querySelector(".cn-window") ? location.hash.slice(1, 20000) : "";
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
