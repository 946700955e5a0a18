<script lang="ts">
import Field from "./Field.vue";

export default {
  components: { OwnField: Field },
  methods: {
    show(size: number) {},
  },
};
</script>

<template>
  <own-field @pick="show" /> <!-- finding: TS2322 -->
</template>
