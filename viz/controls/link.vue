<template>
  <div class="cn-block">
    <p v-if="!served" class="cn-note">A link needs the page that creditnet serve shows. From a notebook, share the scenario.</p>
    <p v-else-if="problem" class="cn-note">{{ problem }}</p>
    <template v-else>
      <div class="cn-link">
        <input ref="box" type="text" readonly aria-label="Link to this run" :value="address" @focus="$event.target.select()" />
        <button class="cn-primary" @click="copy"><i class="mdi mdi-link-variant" aria-hidden="true"></i>Copy link</button>
      </div>
      <p class="cn-note"><b role="status">{{ outcome }}</b> {{ reach }}</p>
    </template>
  </div>
</template>

<script>
module.exports = {
  data: () => ({ outcome: "", served: Boolean(document.querySelector(".cn-window")) }),
  computed: {
    address() {
      return `${location.origin}${location.pathname}#${this.fragment}`;
    },
    reach() {
      return /^(localhost|127\..*|\[::1\])$/.test(location.hostname)
        ? "It opens this run at this period, on any computer that runs creditnet at the same address."
        : "It opens this run at this period, for anyone who can reach this server.";
    },
  },
  methods: {
    // Over plain http there is no navigator.clipboard, but the older command still works.
    async copy({ currentTarget: button }) {
      let copied = await navigator.clipboard?.writeText(this.address).then(() => true, () => false);
      if (!copied) {
        this.$refs.box.select();
        copied = document.execCommand("copy");
      }
      (copied ? button : this.$refs.box).focus();
      this.outcome = copied ? "Copied." : "Press Ctrl+C or ⌘C to copy it.";
    },
  },
};
</script>
