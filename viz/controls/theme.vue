<template>
  <button :aria-label="`Switch to the ${dark ? 'light' : 'dark'} theme`" title="Light or dark" @click="choose">
    <i class="mdi" :class="dark ? 'mdi-white-balance-sunny' : 'mdi-weather-night'" aria-hidden="true"></i>
  </button>
</template>

<script>
module.exports = {
  data: () => ({ dark: false }),
  created() {
    const chosen = localStorage.getItem("creditnet-theme");
    this.apply(chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches);
  },
  methods: {
    apply(dark) {
      this.dark = dark;
      document.documentElement.dataset.cnTheme = dark ? "dark" : "light";
    },
    choose() {
      this.apply(!this.dark);
      localStorage.setItem("creditnet-theme", this.dark ? "dark" : "light");
    },
  },
};
</script>
