<script setup lang="ts">
import Field from "./Field.vue";
import Open from "./Open.vue";
import { narrow, take, wide } from "./values";

const typed = (event: KeyboardEvent) => event.key;
</script>

<template>
  <Field @pick="narrow" /> <!-- finding: TS2322 -->
  <Field @drop.once="(size: number) => {}" /> <!-- finding: TS2322 -->
  <Field v-on:size-change="narrow" /> <!-- finding: TS2322 -->
  <Field @update:model-value="narrow" /> <!-- finding: TS2322 -->
  <Field @pick="wide" @drop="(size) => wide(size)" @undeclared="narrow" />
  <Field @run="$event(narrow)" /> <!-- finding: TS2345 -->
  <Field @pick="wide(1); take(narrow)" /> <!-- finding: TS2345 -->
  <Open @size-change="narrow" /> <!-- finding: TS2322 -->
  <Open :onSize-change="narrow" /> <!-- finding: TS2322 -->
  <Transition @enter="(target: HTMLElement) => {}" /> <!-- finding: TS2322 -->
  <input @change.prevent="typed" /> <!-- finding: TS2345 -->
  <input v-pre @change="typed" />
</template>
