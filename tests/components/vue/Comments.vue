<script setup lang="ts">
import Field from "./Field.vue";
import { narrow, take } from "./values";

// @ts-ignore
take(narrow);
</script>

<template>
  <!-- @vue-ignore -->
  <Field
    :row-key="narrow">
    {{ take(narrow) }} <!-- finding: TS2345 -->
  </Field>
  <!-- @vue-expect-error -->
  <Field :row-key="narrow" />
  <!-- @vue-skip -->
  <Field :row-key="narrow"><Field :row-key="narrow" /></Field>
</template>
