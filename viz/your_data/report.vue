<template>
  <div class="cn-findings">
    <dl class="cn-card cn-facts" aria-label="Summary">
      <div v-for="[label, text] in content.summary" :key="label" :class="{ 'cn-wordy': text.length > 40 }">
        <dt>{{ label }}</dt>
        <dd>{{ text }}</dd>
      </div>
    </dl>
    <figure class="cn-card">
      <img class="cn-in-light" :src="content.light" :alt="content.title" />
      <img class="cn-in-dark" :src="content.dark" :alt="content.title" />
    </figure>
    <div class="cn-below">
      <section class="cn-card cn-rows" tabindex="0">
        <table aria-label="Result">
          <thead><tr><th v-for="name in content.columns" scope="col">{{ name }}</th></tr></thead>
          <tbody><tr v-for="row in content.rows"><td v-for="cell in row">{{ cell }}</td></tr></tbody>
        </table>
        <p v-if="content.more" class="cn-note">{{ content.more }}</p>
      </section>
      <section class="cn-card cn-notices" aria-label="Notices" tabindex="0">
        <h3>What was assumed or left out</h3>
        <ul><li v-for="notice in content.notices">{{ notice }}</li></ul>
        <p v-if="!content.notices.length" class="cn-note">Nothing: every row and column was used as it stands.</p>
      </section>
    </div>
  </div>
</template>
