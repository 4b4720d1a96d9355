<template>
  <dialog class="cn-dialog" :aria-label="title" @close="closed(null)" @click.self="$el.close()"
    @dragover.prevent @drop.prevent>
    <div>
      <header>
        <h2>{{ title }}</h2>
        <button class="cn-close" aria-label="Close" @click="$el.close()"><i class="mdi mdi-close" aria-hidden="true"></i></button>
      </header>
      <jupyter-widget v-for="child in children" :key="child" :widget="child"></jupyter-widget>
    </div>
  </dialog>
</template>

<script>
// A modal <dialog> keeps the focus inside, closes on Escape and then gives the focus back.
module.exports = {
  mounted() {
    this.opener = document.activeElement;
    this.$el.showModal();
  },
  destroyed() {
    this.opener?.focus(); // also when the server takes it away
  },
};
</script>
