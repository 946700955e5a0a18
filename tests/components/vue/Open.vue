<script setup lang="ts">
defineProps<{ [name: string]: any }>();
defineEmits<{ "size-change": [size: number | null] }>();
</script>

<template><input /></template>
