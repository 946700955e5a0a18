<template>
  <Field :row-key="narrow" /> <!-- finding: TS2322 -->
  <Field :rowKey="wide" class="a" unknown="b" />
  <field v-bind:row-key="held" /> <!-- finding: TS2322 -->
  <Field :narrow /> <!-- finding: TS2322 -->
  <Field v-bind="{ rowKey: narrow }" /> <!-- finding: TS2345 -->
  <Field v-model:format="held" /> <!-- finding: TS2322 -->
  <component :is="Field" :row-key="narrow" /> <!-- finding: TS2322 -->
  <Plain :format="narrow" /> <!-- finding: TS2322 -->
  <global-field :row-key="narrow" /> <!-- finding: TS2322 -->
  <NotRegistered :row-key="narrow" />
  <input :ref="(target: HTMLElement | null) => {}" /> <!-- finding: TS2322 -->
  <p v-format="narrow" /> <!-- finding: TS2322 -->
  <p v-format="wide" />
</template>

<script setup lang="ts">
import { ref, type Directive, type FunctionalComponent } from "vue";
import Field from "./Field.vue";
import { narrow, wide, type Wide } from "./values";

declare const Plain: FunctionalComponent<{ format: Wide }>;
declare const vFormat: Directive<HTMLElement, Wide>;
const held = ref(narrow);
</script>
