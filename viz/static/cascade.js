// The path of bad debt: arrows from each failed debtor to the lender that bears the loss.
import { clamp } from "./dom.js";

const ROUND_MS = 320;
const GLOWING_AT_MOST = 60;

// How many rounds of the path to show this long after its frame came; Infinity once all are.
export function roundsShown(cascade, elapsed) {
  const rounds = elapsed / ROUND_MS;
  return cascade && rounds < Math.max(0, ...cascade.round) ? Math.max(0, rounds) : Infinity;
}

export function paintCascade(context, scene, theme, fade) {
  const { cascade } = scene.network;
  if (!cascade?.amount.length) return;
  const largest = cascade.amount.at(-1) || 1;
  const crowding = clamp(Math.sqrt(25 / cascade.amount.length), 0.45, 1);
  context.strokeStyle = context.fillStyle = theme.danger;
  context.lineCap = "round";
  cascade.amount.forEach((amount, at) => {
    const grown = clamp(scene.rounds - cascade.round[at] + 1, 0, 1);
    if (!grown) return;
    const weight = (amount / largest) ** 0.3;
    const width = (0.8 + 2.2 * weight) * crowding;
    const arrow = arrowBetween(scene, cascade.debtor[at], cascade.creditor[at], grown);
    if (at >= cascade.amount.length - GLOWING_AT_MOST) {
      context.globalAlpha = 0.16 * weight * fade;
      strokeShaft(context, arrow, width + 6, 2);
    }
    context.globalAlpha = (0.55 + 0.45 * weight) * fade;
    const head = 4 + 2 * width;
    strokeShaft(context, arrow, width, head);
    fillHead(context, arrow, head);
  });
  context.lineCap = "butt";
}

// It stops short of the lender, whose cross would hide the head.
function arrowBetween({ x, y, radius }, from, to, grown) {
  const length = Math.hypot(x[to] - x[from], y[to] - y[from]) || 1;
  const reach = Math.max(0, length - radius[to] - 3) * grown;
  return { x: x[from], y: y[from], dx: (x[to] - x[from]) / length, dy: (y[to] - y[from]) / length, reach };
}

function strokeShaft(context, { x, y, dx, dy, reach }, width, spared) {
  const length = Math.max(0, reach - spared);
  context.lineWidth = width;
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x + dx * length, y + dy * length);
  context.stroke();
}

function fillHead(context, { x, y, dx, dy, reach }, size) {
  const [baseX, baseY] = [x + dx * (reach - size), y + dy * (reach - size)];
  context.beginPath();
  context.moveTo(x + dx * reach, y + dy * reach);
  context.lineTo(baseX - dy * size * 0.45, baseY + dx * size * 0.45);
  context.lineTo(baseX + dy * size * 0.45, baseY - dx * size * 0.45);
  context.fill();
}
