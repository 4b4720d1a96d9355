<template>
  <div v-if="spec.settled" class="cn-parameter" :data-parameter="spec.name">
    <div :title="spec.name">{{ spec.label }}</div>
    <p class="cn-note">Set by your network's tables.</p>
  </div>
  <div v-else class="cn-parameter" :class="{ 'cn-changed': value !== spec.default }" :data-parameter="spec.name">
    <div>
      <label :for="id" :title="spec.name">{{ spec.label }}</label>
      <var>{{ spec.symbol.split("_")[0] }}<sub>{{ spec.symbol.split("_").slice(1).join(" ") }}</sub></var>
      <input v-if="spec.kind === 'switch'" :id="id" type="checkbox" :checked="value" @change="change($event.target.checked)" />
      <input
        v-else-if="spec.kind === 'number'" :id="spec.slider ? null : id" v-model="text" type="text" inputmode="decimal"
        :aria-label="spec.slider && `Exact value of ${spec.name}`" :aria-invalid="String(Boolean(error))" @change="change(text)"
      />
    </div>
    <select v-if="spec.kind === 'choice'" :id="id" :value="value" @change="change($event.target.value)">
      <option v-for="each in spec.choices" :key="each" :value="each">{{ each }}</option>
    </select>
    <input
      v-else-if="spec.slider" :id="id" type="range" :min="toTrack(spec.slider.low)" :max="toTrack(spec.slider.high)" :step="step"
      :value="toTrack(held === null ? value : held)" :aria-valuetext="text" @input="slide" @change="release"
    />
    <p class="cn-note">{{ spec.meaning }}. <span v-if="!spec.live" class="cn-restarts">Restarts the run.</span></p>
    <p v-if="spec.steered" class="cn-notice">
      The model changes this by itself, as the charts show. This control shows your last value, or else the starting one.
    </p>
    <p v-if="error" class="cn-error" role="alert">{{ error }}</p>
  </div>
</template>

<script>
module.exports = {
  data: () => ({ text: "", held: null, timer: null }),
  computed: {
    id() {
      return `cn-parameter-${this._uid}`;
    },
    step() {
      const { low, high, step, log } = this.spec.slider;
      return log ? 0.05 : step || (high - low) / 100;
    },
  },
  watch: {
    // While the thumb is held, the server's echoes of earlier values must not pull it back.
    value: { immediate: true, handler() { if (!this.dragging) this.settle(); } },
    error(now) { if (!this.dragging) now ? (this.held = null) : this.settle(); },
  },
  methods: {
    settle() {
      this.held = null;
      this.text = this.written(this.value);
    },
    written: (value) => String(typeof value !== "number" || Number.isInteger(value) ? value : Number(value.toPrecision(4))),
    toTrack(value) {
      return this.spec.slider.log ? Math.log10(value) : value;
    },
    slide({ target }) {
      this.dragging = true;
      this.held = this.spec.slider.log ? Number((10 ** target.valueAsNumber).toPrecision(2)) : target.valueAsNumber;
      this.text = this.written(this.held);
      if (this.spec.live && !this.timer) this.timer = setTimeout(this.send, 120);
    },
    release() {
      this.dragging = false;
      this.send();
    },
    send() {
      clearTimeout(this.timer);
      this.timer = null;
      if (this.held === null) return;
      this.change(this.held);
      if (!this.dragging && this.held === this.value) this.held = null;
    },
  },
};
</script>
