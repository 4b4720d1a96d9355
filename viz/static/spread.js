// "What if it failed now?": the panel, and the clock that takes the network through the rounds.
import { h, setText } from "./dom.js";
import { lossRamp, paintSpread } from "./spread_paint.js";

const SPREAD_ROUND_MS = 800;

export class SpreadPanel {
  // `view` is the network that it takes over.
  constructor(view, theme, ask) {
    Object.assign(this, { view, theme, ask });
    [this.title, this.summary, this.note] = [h("h3"), h("p"), h("p.cn-note")];
    this.methods = h(".cn-segments", { role: "group", "aria-label": "Method" });
    this.table = h("table", { "aria-label": "Equity lost by round" });
    this.replay = h("button.cn-quiet", { onclick: () => this.run(0) }, "Replay");
    const back = h("button.cn-close", { "aria-label": "Back to the agent", onclick: () => ask("spread") }, "✕");
    this.element = h(
      "section.cn-card.cn-details.cn-spread",
      { "aria-label": "What if it failed now?", hidden: "" },
      h("header", {}, this.title, h(".cn-spacer"), this.methods, this.replay, back),
      h(".cn-spread-body", {}, this.summary, this.table),
      this.note,
    );
    this.legend = spreadLegend();
  }

  show({ spread, playing }) {
    const before = this.spread;
    this.spread = spread;
    this.element.hidden = this.legend.hidden = !spread;
    this.view.overlay = spread ? this : null;
    if (!spread) return;
    setText(this.title, spread.title);
    setText(this.summary, spread.summary);
    setText(this.note, `${spread.note} The run is not changed.`);
    this.showMethods(spread);
    this.showTable(spread);
    // In play each period has its own answer, and there is only time for how it ends.
    const asked = before?.node !== spread.node || before.method !== spread.method;
    if (playing) this.run(Infinity);
    else if (asked) this.run(0);
  }

  showMethods({ methods, method }) {
    if (!this.methods.children.length) {
      this.methods.append(...methods.map((name) => h("button.cn-quiet", { onclick: () => this.ask("spread", name) }, name)));
    }
    for (const button of this.methods.children) button.setAttribute("aria-pressed", button.textContent === method);
  }

  showTable({ columns, rows }) {
    const round = (text, at) => h("th", {}, h("button", { "aria-label": `Round ${text}`, onclick: () => this.run(at, at + 1) }, text));
    this.table.hidden = this.replay.hidden = !rows.length;
    this.table.replaceChildren(
      h("tr", {}, h("th", {}, "Equity lost by round"), columns.map(round)),
      ...rows.map(({ label, cells }) => h("tr", {}, h("th", {}, label), cells.map((cell) => h("td", {}, cell)))),
    );
    this.marked = null;
  }

  run(from, to = Infinity) {
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.clock = { from: still ? to : from, to, at: performance.now() };
    this.view.touch();
  }

  // Called by the network in place of its own picture. Says whether there is more to come.
  paint(context, scene, now) {
    const { from, to, at } = this.clock;
    const last = Math.min(to, this.spread.columns.length);
    this.rounds = Math.min(last, from + Math.max(0, now - at) / SPREAD_ROUND_MS);
    paintSpread(context, scene, this.theme, this.spread, this.rounds);
    this.mark(Math.ceil(this.rounds));
    return this.rounds < last;
  }

  mark(round) {
    if (round === this.marked) return;
    this.element.dataset.round = this.marked = round;
    for (const row of this.table.rows) [...row.cells].forEach((cell, at) => cell.classList.toggle("cn-later", at > round));
    this.table.querySelectorAll("button").forEach((button, at) => button.setAttribute("aria-pressed", at + 1 === round));
  }

  // A line for the tip of this node.
  describe(node) {
    const lost = this.spread.lost[Math.ceil(this.rounds)][node];
    if (node === this.spread.node) return "\nSupposed to fail";
    if (!lost) return this.spread.borrowers.includes(node) ? "\nWould lose a lender" : "";
    const percent = lost < 1e-4 ? "under 0.01" : Number((100 * lost).toPrecision(3));
    return `\nWould lose ${percent}% of its equity`;
  }

  destroy() {}
}

function spreadLegend() {
  const key = (...parts) => h("span.cn-key", {}, parts);
  const ramp = h("i.cn-ramp", { title: "A logarithmic scale", style: `background: linear-gradient(to right, ${lossRamp()})` });
  return h(
    ".cn-legend.cn-spread-legend",
    { hidden: "" },
    key(h("b", {}, "equity lost"), "0.1%", ramp, "100%"),
    key(h("i.cn-cross", {}, "⟶"), "loss"),
    key(h("i.cn-cross", {}, "✕"), "fails"),
    key(h("i.cn-symbol.cn-mark-dashed"), "loses a lender"),
  );
}
