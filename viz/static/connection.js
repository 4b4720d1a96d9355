// Talking to the server: one question at a time, so that nothing piles up on either side.

const PATIENCE_MS = 20000; // a question can be lost when the connection drops
const LATEST_WINS = new Set(["tick", "seek", "alarm"]);

export class Connection {
  constructor(model, onFrame, onNotice) {
    this.model = model;
    this.queue = [];
    this.askedAt = null;
    this.receive = (message, buffers) => {
      if (message.frame) onFrame(unpack(message.frame, ownBuffer(buffers[0])));
      else if (message.download) save(message.download, buffers[0]);
      else onNotice(message.notice, message.halted);
      if (message.reply) this.askedAt = null;
      this.flush();
    };
    model.on("msg:custom", this.receive);
  }

  get idle() {
    return this.askedAt === null || performance.now() - this.askedAt > PATIENCE_MS;
  }

  ask(command, value = null) {
    if (LATEST_WINS.has(command)) this.queue = this.queue.filter((each) => each.do !== command);
    this.queue.push({ do: command, value });
    this.flush();
  }

  flush() {
    if (!this.idle || !this.queue.length) return;
    this.askedAt = performance.now();
    this.model.send(this.queue.shift());
  }

  destroy() {
    this.model.off("msg:custom", this.receive);
  }
}

function save(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

// The bytes arrive at any offset within a larger message, and typed arrays need alignment.
export function ownBuffer(view) {
  return view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
}

export function unpack(value, buffer) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((each) => unpack(each, buffer));
  if (typeof value.array === "string") {
    return new globalThis[`${value.array}Array`](buffer, value.at, value.n);
  }
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, unpack(each, buffer)]));
}
