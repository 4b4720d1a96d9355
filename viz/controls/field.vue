<template>
  <label class="cn-field" :title="hint">
    <span v-if="caption">{{ caption }}</span>
    <select v-if="options" :aria-label="label" :value="value" @change="change($event.target.value)">
      <option v-for="[each, text] in options" :key="each" :value="each">{{ text }}</option>
    </select>
    <input v-else v-model="text" type="text" :placeholder="placeholder" :aria-label="label" :aria-invalid="String(Boolean(error))" @change="change(text)" />
    <p v-if="error" class="cn-error" role="alert">{{ error }}</p>
  </label>
</template>

<script>
module.exports = {
  data: () => ({ text: "" }),
  watch: {
    value: { immediate: true, handler(value) { this.text = String(value); } },
    error(now) { if (!now) this.text = String(this.value); },
  },
};
</script>
