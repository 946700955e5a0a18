<script setup lang="ts" generic="T">
import { narrow, type Wide } from "./values";

export interface Column<Row> { show: (row: Row) => string }

defineProps<{ items: T[]; columns?: Column<T>[] }>();
defineEmits<{ pick: [item: T] }>();
defineSlots<{ cell?: (props: { item: T; use: Wide }) => any }>();
</script>

<template>
  <slot name="cell" :item="items[0]" :use="narrow" /> <!-- finding: TS2322 -->
</template>
