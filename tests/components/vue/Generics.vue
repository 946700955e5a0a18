<script setup lang="ts">
import List, { type Column } from "./List.vue";
import { narrow } from "./values";

declare const Table: new <Row>(props: { rows: Row[] }) => { $props: { rows: Row[]; onPick?: (row: Row) => void } };
const some: (number | null)[] = [];
const all: number[] = [];
const columns: Column<number>[] = [];
</script>

<template>
  <List :items="all" :columns="columns" @pick="narrow" />
  <List :items="some" @pick="narrow" /> <!-- finding: TS2322 -->
  <!-- @vue-generic {number | null} -->
  <List :items="[]" :columns="columns" /> <!-- finding: TS2322 -->
  <Table :rows="all" @pick="narrow" />
  <Table :rows="some" @pick="narrow" /> <!-- finding: TS2322 -->
</template>
