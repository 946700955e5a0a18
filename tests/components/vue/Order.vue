<script setup lang="ts">
import { ref, watch } from "vue";
import SizePicker from "./SizePicker.vue";

const size = ref<number | null>(null);
const inches = (value: number) => `${value}"`;
const anySize = (value: number | null) => String(value);
const remember = (value: number) => { size.value = value; };
const typed = (event: KeyboardEvent) => event.key;
watch(size, (value: number) => value.toFixed()); // finding: TS2769
</script>

<template>
  <SizePicker :describe="inches" /> <!-- finding: TS2322 -->
  <SizePicker :describe="anySize" @pick="remember" /> <!-- finding: TS2322 -->
  <SizePicker :describe="anySize" @pick="anySize" />
  <input @change="typed" /> <!-- finding: TS2345 -->
  <input @keyup="typed" />
</template>
