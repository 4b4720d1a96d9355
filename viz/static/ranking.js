// The menu of measures, and the live ranking by the chosen one that stands beside a network.
import { choice, clamp, h, setText, short } from "./dom.js";
import { SHADES } from "./theme.js";

export function measureMenu({ measures }, ask) {
  if (!measures.length) return null;
  const several = measures.some(({ kind }) => kind !== measures[0].kind);
  const usual = several ? "Usual colours" : `Colour ${measures[0].kind}s by ${measures[0].usual}`;
  const options = [[-1, usual], ...measures.map(({ kind, name }, at) => [at, `Colour ${kind}s by ${name}`])];
  const pick = (at) => ask("colour", at < 0 ? null : [measures[at].kind, measures[at].name]);
  return choice("Colour and rank by", options, measures.findIndex(({ chosen }) => chosen), pick);
}

export class Ranking {
  constructor(measure, labels, branch, theme, select) {
    Object.assign(this, { measure, labels, theme, select, rows: [] });
    this.list = h("ol");
    const label = `Ranking${branch ? `: ${branch}` : ""}`;
    const title = h("h4", { title: measure.meaning }, measure.name);
    this.element = h("section.cn-ranking", { "aria-label": label }, title, this.list);
  }

  show(ranking, selected) {
    const { node, id, value } = (this.ranking = ranking);
    while (this.rows.length < node.length) this.addRow(this.rows.length);
    const [low, high] = this.measure.range;
    const longest = Math.max(high, value[0]);
    this.rows.forEach(({ item, button, name, number, bar }, at) => {
      item.hidden = at >= node.length;
      if (item.hidden) return;
      setText(name, (name.title = this.labels[id[at]] ?? `${this.measure.kind} ${id[at]}`));
      setText(number, short(value[at]));
      button.setAttribute("aria-pressed", String(node[at] === selected));
      bar.style.width = `${100 * clamp((value[at] - low) / (longest - low), 0, 1)}%`;
      bar.style.background = this.theme.scale[Math.round(clamp((value[at] - low) / (high - low), 0, 1) * (SHADES - 1))];
    });
  }

  addRow(at) {
    const [name, number, bar] = [h("span"), h("b"), h("i")];
    const button = h("button", { onclick: () => this.select(this.ranking.node[at]) }, h("small", {}, String(at + 1)), name, number, bar);
    const item = h("li", {}, button);
    this.list.append(item);
    this.rows.push({ item, button, name, number, bar });
  }
}
