// A table of live numbers that the economy declares. In a fork it shows one branch at a time.
import { h, setText, short } from "./dom.js";

export class LiveTable {
  constructor({ title, note }, at, { branches }) {
    Object.assign(this, { at, branch: branches.length - 1 });
    this.table = h("table", { "aria-label": title });
    this.buttons = branches.map((name, branch) => h("button", { onclick: () => this.choose(branch) }, name));
    const choices = branches.length > 1 && h(".cn-segments", { role: "group", "aria-label": `${title}: branch` }, this.buttons);
    const header = h("header", {}, h("h3", {}, title), h("span.cn-note", { title: note }, note), h(".cn-spacer"), choices);
    this.element = h("section.cn-card.cn-own.cn-table", {}, header, h(".cn-cells", {}, this.table));
  }

  choose(branch) {
    this.branch = branch;
    this.show(this.frame);
  }

  show(frame) {
    this.frame = frame;
    const { columns, rows } = frame.branches[this.branch].panels[this.at];
    const headings = JSON.stringify([columns, rows.map(([label]) => label)]);
    if (headings !== this.headings) this.build(columns, rows);
    this.headings = headings;
    rows.forEach(([, values], row) => {
      values.forEach((value, column) => setText(this.cells[row][column], value === "" ? "" : short(value)));
    });
    this.buttons.forEach((button, branch) => button.setAttribute("aria-pressed", String(branch === this.branch)));
  }

  build(columns, rows) {
    this.cells = rows.map(() => columns.map(() => h("td")));
    this.table.replaceChildren(
      h("tr", {}, h("td"), columns.map((name) => h("th", { scope: "col" }, name))),
      ...rows.map(([label], row) => h("tr", {}, h("th", { scope: "row" }, label), this.cells[row])),
    );
  }

  destroy() {}
}
