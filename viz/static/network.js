// One live network: easing between frames, zoom and pan, hover and click.
import { roundsShown } from "./cascade.js";
import { clamp, h, setText, short, Surface } from "./dom.js";
import { meanOf, paintNetwork } from "./network_paint.js";

const EASE_MS = 110;
const AT_REST_MS = 700;
const MARGIN = 16;

export class NetworkView {
  // `wake` asks for an animation frame.
  constructor(name, setup, theme, select, wake) {
    Object.assign(this, { setup, theme, select, wake });
    this.surface = new Surface(`Credit network${name ? `: ${name}` : ""}`, () => this.touch());
    this.tip = h(".cn-tip", { hidden: "" });
    this.fit = h("button.cn-fit", { hidden: "", onclick: () => this.look(1, 0, 0) }, "Fit");
    this.caption = name ? h(".cn-branch-name", {}, name) : null;
    const keys = {
      role: "application", tabindex: 0, onkeydown: (event) => this.press(event),
      "aria-label": `Agents${name ? ` of ${name}` : ""}: Down and Up select one, plus and minus zoom`,
    };
    this.label = this.surface.canvas.getAttribute("aria-label");
    const hint = h(".cn-keys", { "aria-hidden": "true" }, "↓ ↑ select by equity · + − zoom · Esc");
    this.element = h(".cn-network", keys, this.surface.element, this.caption, this.fit, this.tip, hint);
    this.camera = { zoom: 1, x: 0, y: 0 };
    this.pointers = new Map();
    this.pointer = null;
    this.listen(this.surface.canvas);
  }

  show(network, selected, afterShock, eased, moneyUnit) {
    const comparable = this.network && this.network.x.length === network.x.length;
    if (!comparable || !eased) this.place = { x: network.x.slice(), y: network.y.slice() };
    this.startCascade(network.cascade, comparable && eased);
    Object.assign(this, { network, selected, afterShock, moneyUnit, easedAt: performance.now() });
    this.kindOf = new Uint8Array(network.x.length);
    let start = 0;
    this.meanEquity = network.sizes.map((size, kind) => {
      this.kindOf.fill(kind, start, start + size);
      return meanOf(network.equity.subarray(start, (start += size)).map(Math.abs)) || 1;
    });
    this.surface.canvas.dataset.nodes = network.sizes.join(" ");
    const counts = network.sizes.map((size, kind) => `${this.setup.kinds[kind].name} ${size}`).join(", ");
    const links = network.links.amount.length + network.hiddenLinks;
    this.surface.canvas.setAttribute("aria-label", `${this.label}. Agents: ${counts}. ${links} links; ${network.failed.length} just failed.`);
    this.touch();
  }

  // Lenders come first, and within a kind the largest.
  press(event) {
    const [move, factor] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], { "+": 1.4, "=": 1.4, "-": 1 / 1.4 }[event.key]];
    if (!(move || factor) || !this.scene || event.target !== this.element || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const { kindOf, selected, scene, surface, network: { equity } } = this;
    if (factor) return this.zoomAt(selected === null ? [surface.width / 2, surface.height / 2] : [scene.x[selected], scene.y[selected]], factor);
    const order = [...kindOf.keys()].sort((one, other) => kindOf[other] - kindOf[one] || equity[other] - equity[one]);
    const at = selected === null ? Math.min(move, 0) : order.indexOf(selected) + move;
    this.select((this.selected = order.at(at % order.length)));
  }

  // A new path grows round by round after a single step or a shock; in play there is no time.
  startCascade(cascade, eased) {
    if (!cascade || String(cascade.amount) === String(this.network?.cascade?.amount)) return;
    const now = performance.now();
    this.cascadeAt = eased && now - this.cascadeCame > AT_REST_MS ? now : -Infinity;
    this.cascadeCame = now;
    this.surface.canvas.dataset.cascade = cascade.amount.length;
  }

  touch() {
    this.stale = true;
    this.wake();
  }

  // Called on animation frames, which go on while it is stale.
  paint(now) {
    if (!this.stale || !this.network) return;
    const context = this.surface.begin();
    if (!context) return (this.stale = false);
    this.stale = this.ease(now);
    this.scene = this.project();
    this.scene.rounds = roundsShown(this.network.cascade, now - this.cascadeAt);
    this.stale ||= this.scene.rounds < Infinity;
    this.scene.hovered = this.pointer && !this.pointers.size ? this.nodeAt(this.pointer) : null;
    if (this.overlay) this.stale = this.overlay.paint(context, this.scene, now) || this.stale;
    else paintNetwork(context, this.scene, this.theme);
    this.describe(this.scene.hovered);
  }

  // Moves the nodes towards their places, and says whether any has further to go.
  ease(now) {
    const share = 1 - Math.exp(-Math.max(now - this.easedAt, 8) / EASE_MS);
    this.easedAt = now;
    let moving = false;
    for (const axis of ["x", "y"]) {
      const [shown, wanted] = [this.place[axis], this.network[axis]];
      for (let node = 0; node < shown.length; node++) {
        const gap = wanted[node] - shown[node];
        const far = Math.abs(gap) > 0.004;
        shown[node] = far ? shown[node] + gap * share : wanted[node];
        moving ||= far;
      }
    }
    return moving;
  }

  project() {
    const { network, camera, surface, kindOf, setup } = this;
    const [halfWidth, halfHeight] = [surface.width / 2, surface.height / 2];
    const room = Math.sqrt((surface.width * surface.height) / network.x.length);
    const unit = clamp(room * 0.145, 0.7, 6) * Math.sqrt(camera.zoom);
    // Area follows equity within a kind; the fewer of a kind there are, the larger they are drawn.
    const most = Math.max(...network.sizes);
    const typical = network.sizes.map((size, kind) => setup.kinds[kind].size * unit * Math.min((most / size) ** 0.3, 2.2));
    const radiusOf = (equity, node) => {
      const kind = kindOf[node];
      return typical[kind] * clamp(Math.sqrt(Math.abs(equity) / this.meanEquity[kind]), 0.6, 3.2);
    };
    return {
      x: this.place.x.map((x) => halfWidth + camera.x + x * (halfWidth - MARGIN) * camera.zoom),
      y: this.place.y.map((y) => halfHeight + camera.y + y * (halfHeight - MARGIN) * camera.zoom),
      radius: network.equity.map(radiusOf),
      failedRadius: network.failedEquity.map((equity, at) => radiusOf(equity, network.failed[at])),
      zones: Object.entries(setup.zones).map(([name, radius]) => ({
        name,
        centre: [halfWidth + camera.x, halfHeight + camera.y],
        radii: [halfWidth, halfHeight].map((half) => Math.max(0, radius * (half - MARGIN) * camera.zoom)),
      })),
      network,
      kindOf,
      kinds: setup.kinds,
      marks: setup.marks,
      ledgerCount: setup.ledgers.length,
      selected: this.selected !== null && this.selected < kindOf.length ? this.selected : null,
      afterShock: this.afterShock,
    };
  }

  nodeAt([x, y]) {
    let [nearest, least] = [null, 6];
    for (let node = 0; node < this.scene.x.length; node++) {
      const gap = Math.hypot(this.scene.x[node] - x, this.scene.y[node] - y) - this.scene.radius[node];
      if (gap < least) [nearest, least] = [node, gap];
    }
    return nearest;
  }

  describe(node) {
    this.tip.hidden = node === null;
    this.surface.canvas.style.cursor = node === null ? "grab" : "pointer";
    if (node === null) return;
    const { id, equity, colour, failed } = this.network;
    const kind = this.setup.kinds[this.kindOf[node]];
    const who = this.network.failedId[failed.indexOf(node)] === id[node] ? "It" : "Its predecessor";
    const entered = failed.includes(node) ? `\n${who} has just failed` : "";
    const own = this.moneyUnit ? ` model units (${short(equity[node] * this.moneyUnit)} in your money)` : "";
    const facts = `Equity ${short(equity[node])}${own} · ${kind.colour} ${short(colour[node])}`;
    const label = this.setup.labels[id[node]] ?? `${kind.name} ${id[node]}`;
    setText(this.tip, `${label}\n${facts}${entered}${this.overlay?.describe(node) ?? ""}`);
    const [x, y] = this.pointer;
    this.tip.style.left = `${clamp(x + 14, 0, this.surface.width - this.tip.offsetWidth)}px`;
    this.tip.style.top = `${y > 70 ? y - this.tip.offsetHeight - 10 : y + 18}px`;
  }

  look(zoom, x, y) {
    const [reachX, reachY] = [(zoom * this.surface.width) / 2, (zoom * this.surface.height) / 2];
    this.camera = { zoom, x: clamp(x, -reachX, reachX), y: clamp(y, -reachY, reachY) };
    this.fit.hidden = zoom === 1 && !x && !y;
    this.touch();
  }

  zoomAt([x, y], factor) {
    const zoom = clamp(this.camera.zoom * factor, 1, 20);
    const grown = zoom / this.camera.zoom;
    const [fromX, fromY] = [x - this.surface.width / 2, y - this.surface.height / 2];
    if (zoom === 1) this.look(1, 0, 0);
    else this.look(zoom, fromX - (fromX - this.camera.x) * grown, fromY - (fromY - this.camera.y) * grown);
  }

  listen(canvas) {
    const where = (event) => [event.offsetX, event.offsetY];
    const on = (name, handler) => canvas.addEventListener(name, handler, { passive: false });
    on("wheel", (event) => {
      event.preventDefault();
      this.zoomAt(where(event), Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    });
    on("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.travel = this.pointers.size ? Infinity : 0;
      this.pointers.set(event.pointerId, where(event));
    });
    on("pointermove", (event) => {
      this.pointer = where(event);
      if (this.pointers.has(event.pointerId)) this.drag(event.pointerId, this.pointer);
      this.touch();
    });
    on("pointerup", (event) => {
      const clicked = this.pointers.delete(event.pointerId) && this.travel < 5;
      if (clicked && this.scene) this.select(this.nodeAt(where(event)));
    });
    on("pointercancel", (event) => this.pointers.delete(event.pointerId));
    on("pointerleave", () => {
      this.pointer = null;
      this.touch();
    });
  }

  // One pointer pans; two pinch.
  drag(id, [x, y]) {
    const [fromX, fromY] = this.pointers.get(id);
    this.pointers.set(id, [x, y]);
    this.travel += Math.hypot(x - fromX, y - fromY);
    const other = [...this.pointers].find(([each]) => each !== id)?.[1];
    if (other) {
      const apart = Math.hypot(x - other[0], y - other[1]);
      this.zoomAt(other, apart / (Math.hypot(fromX - other[0], fromY - other[1]) || 1));
    } else if (this.travel >= 5) {
      this.look(this.camera.zoom, this.camera.x + x - fromX, this.camera.y + y - fromY);
    }
  }

  destroy() {
    this.surface.destroy();
  }
}
