<template>
  <div class="cn-drop-holder">
    <label class="cn-drop" :class="{ 'cn-over': over, 'cn-filled': name }"
      @dragover.prevent="over = true" @dragleave="over = false" @drop.prevent.stop="dropped">
      <input type="file" :aria-label="`${label} file`" @change="chosen" />
      <i class="mdi" :class="name ? 'mdi-file-table-outline' : 'mdi-upload'" aria-hidden="true"></i>
      <span><b>{{ label }}</b><span class="cn-note">{{ name || hint }}</span></span>
    </label>
    <button v-if="name" class="cn-close" :aria-label="`Remove the ${label} file`" @click="clear(null)">
      <i class="mdi mdi-close" aria-hidden="true"></i>
    </button>
    <p v-if="problem" class="cn-error" role="alert">{{ problem }}</p>
  </div>
</template>

<script>
const PIECE = 1e6;

module.exports = {
  data: () => ({ over: false, problem: "" }),
  watch: { name() { this.problem = ""; } },
  mounted() {
    // A file dropped beside the boxes goes to the first empty one; the browser would leave the page.
    this.listening = new AbortController();
    const near = (event) => event.target.closest?.(".cn-body");
    const options = { signal: this.listening.signal };
    addEventListener("dragover", (event) => near(event)?.contains(this.$el) && event.preventDefault(), options);
    addEventListener("drop", (event) => {
      const box = near(event)?.querySelector(".cn-drop:not(.cn-filled)") ?? near(event)?.querySelector(".cn-drop");
      if (!this.$el.contains(box ?? null)) return;
      event.preventDefault();
      this.dropped(event);
    }, options);
  },
  destroyed() {
    this.listening.abort();
  },
  methods: {
    dropped(event) {
      this.over = false;
      this.take([...event.dataTransfer.files]);
    },
    async chosen(event) {
      await this.take([...event.target.files]);
      event.target.value = ""; // or the same file, once mended, could not be chosen again
    },
    async take([file, ...others]) {
      if (!file) return;
      this.problem = "";
      if (others.length) return (this.problem = "Drop one file in each box.");
      if (file.size > this.limit) {
        return (this.problem = `${file.name} is larger than the page's limit of ${this.limit / 1e6} MB; the command line takes more.`);
      }
      const content = await file.arrayBuffer().catch(() => null);
      if (!content) return (this.problem = `${file.name} cannot be read; is it a folder?`);
      const about = { name: file.name, size: content.byteLength };
      if (!about.size) return (this.problem = `${file.name} is empty.`);
      for (let at = 0; at < about.size; at += PIECE) this.piece({ ...about, at }, [content.slice(at, at + PIECE)]);
    },
  },
};
</script>
