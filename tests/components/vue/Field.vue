<script setup lang="ts">
import type { Wide } from "./values";

interface Events {
  (event: "pick" | "drop", size: number | null): void;
  (event: "size-change", size: number | null): void;
  (event: "run", runner: (listener: Wide) => void): void;
}

withDefaults(defineProps<{ rowKey?: Wide; narrow?: Wide }>(), {});
defineEmits<Events>();
defineModel<number>();
defineModel<Wide>("format");
const sizes: (number | null)[] = [];
function run(listener: Wide) {}
defineExpose({ run });
</script>

<template>
  <div v-for="size in sizes"><slot name="row" :size="size" /></div>
  <slot :run="run" />
</template>
