<script module lang="ts">
  import { onTick } from "./ticker";

  export const show = (price: number) => price.toFixed();
  onTick(show); // finding: TS2345
</script>

<script lang="ts" generics="Row extends { id: number }">
  import { readable } from "svelte/store";

  let { rows, report }: { rows: Row[]; report: (price: number) => void } = $props();
  const current = $derived(report);
  const stored = readable(show);
  onTick(current); // finding: TS2345
  onTick($stored); // finding: TS2345
  rows.forEach((row: Row & { seen: true }) => {}); // finding: TS2345
</script>
