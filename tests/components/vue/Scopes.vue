<script setup lang="ts">
import { ref, useTemplateRef } from "vue";
import Field from "./Field.vue";
import List from "./List.vue";
import { narrow, take, wide, type Wide } from "./values";

defineProps<{ given: typeof narrow }>();
const either = ref<{ kind: "narrow"; use: typeof narrow } | { kind: "wide"; use: typeof wide }>(null!);
const tree = ref({ tree: [narrow] });
const field = useTemplateRef("field");
const later = () => field.value?.run(narrow); // finding: TS2345
</script>

<template>
  {{ take(given) }} <!-- finding: TS2345 -->
  {{ $watchSize(narrow) }} <!-- finding: TS2345 -->
  <p v-if="either.kind === 'wide'" @click="take(either.use)">{{ take(either.use) }}</p>
  <p v-else @click="take(either.use)" /> <!-- finding: TS2345 -->
  <p v-for="(tree, index) in tree.tree" :key="index">{{ take(tree) }}</p> <!-- finding: TS2345 -->
  <p v-for="narrow of [wide]">{{ take(narrow) }}</p>
  <Field ref="field" v-slot="{ run }">{{ run(narrow) }}</Field> <!-- finding: TS2345 -->
  <List :items="[1, null]"><template #cell="cell: { item: number; use: Wide }" /></List> <!-- finding: TS2345 -->
  <Field><template #default="{ run: go }">{{ go(narrow) }}</template></Field> <!-- finding: TS2345 -->
  <textarea><p>{{ 1<2 ? take(narrow) : 0 }}</textarea> <!-- finding: TS2345 -->
</template>

<style>
p { color: v-bind("take(narrow)"); } /* finding: TS2345 */
</style>
