<template>
  <button aria-label="Presentation mode" :aria-pressed="String(on)" aria-keyshortcuts="P" title="Large type, for a projector (P)" @click="toggle">
    <i class="mdi mdi-presentation" aria-hidden="true"></i>
  </button>
</template>

<script>
module.exports = {
  data: () => ({ on: false }),
  created() {
    this.apply(sessionStorage.getItem("creditnet-presenting") === "true");
    addEventListener("creditnet-present", this.toggle); // the key, from stage.js
  },
  destroyed() {
    removeEventListener("creditnet-present", this.toggle);
  },
  methods: {
    apply(on) {
      this.on = on;
      document.documentElement.toggleAttribute("data-cn-presenting", on);
    },
    toggle() {
      this.apply(!this.on);
      sessionStorage.setItem("creditnet-presenting", this.on);
    },
  },
};
</script>
