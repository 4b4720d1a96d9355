// The line above everything: period, alarm and warnings; and what a fork has changed.
import { h, setText, short } from "./dom.js";

export class StatusLine {
  constructor() {
    this.period = h("b", { "data-testid": "period" });
    this.light = h("span.cn-light", { hidden: "" });
    this.text = h("span.cn-sentence", { "data-testid": "status" }, "Starting the economy…");
    this.warning = h("span.cn-warning", { role: "alert", hidden: "" });
    this.count = h("span.cn-period", {}, "Period");
    this.spoken = h("span.cn-unseen", { role: "status" });
    this.element = h(".cn-status", {}, this.count, this.light, this.text, this.warning, this.spoken);
  }

  show({ period, alarm, remark, warning, playing, inspector }) {
    setText(this.period, String(period));
    if (!this.period.parentNode) this.count.append(this.period); // never there without its number
    this.light.hidden = !alarm;
    this.light.classList.toggle("cn-on", Boolean(alarm?.on));
    setText(this.light, alarm?.on ? "▲ Alarm on" : "Alarm off");
    setText(this.text, remark ?? alarm?.text ?? "");
    this.text.hidden = Boolean(warning);
    this.warning.hidden = !warning;
    setText(this.warning, warning ?? "");
    this.warning.title = warning ?? "";
    // Screen readers hear of a period only at rest; eight a second would drown all else.
    const state = [playing ? "Playing" : `Paused at period ${period}`, alarm?.on && "the alarm is on", inspector && `${inspector.title} is selected`];
    setText(this.spoken, state.filter(Boolean).join("; "));
  }

  notify(text) {
    this.text.hidden = false;
    setText(this.text, text ?? "");
  }
}

// What must be known of the run to read its numbers, such as their unit of money.
export class RunNotes {
  constructor() {
    this.element = h(".cn-run-notes", { "data-testid": "notes", hidden: "" });
  }

  show({ cautions, notes }) {
    const lines = [...cautions, ...notes];
    this.element.hidden = !lines.length;
    if (this.element.children.length !== lines.length) this.element.replaceChildren(...lines.map(() => h("p")));
    lines.forEach((line, at) => {
      setText(this.element.children[at], line);
      this.element.children[at].classList.toggle("cn-caution", at < cautions.length);
    });
  }
}

export class Difference {
  constructor() {
    this.element = h("section.cn-card.cn-difference", { "aria-label": "Difference", hidden: "" });
  }

  show({ difference }) {
    this.element.hidden = !difference;
    if (!difference) return;
    const cells = difference.rows.map(([label, before, after]) => {
      const values = before === null || after === null
        ? h("span.cn-note", {}, "too early to tell")
        : [short(before), " → ", h("b", {}, short(after)), h("span.cn-note", {}, change(before, after))];
      return h("div", {}, h("h4", { title: label }, label), h("p", {}, values));
    });
    const since = h("div", {}, h("h4", {}, `Since period ${difference.since}`), h("p.cn-note", {}, "original ┄ → what if ━"));
    this.element.replaceChildren(since, ...cells);
  }
}

function change(before, after) {
  if (Math.abs(after - before) <= 1e-9 * Math.abs(before)) return "same"; // but for rounding
  if (before <= 0) return "";
  const percent = (after / before - 1) * 100;
  return `${percent > 0 ? "+" : ""}${short(Number(percent.toPrecision(2)))}%`;
}
