<script setup lang="ts">
import { onPick } from "./picker";
onPick((fruit: string) => fruit.length); // finding: TS2345
</script>
<template><p /></template>
