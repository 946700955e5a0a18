<svelte:head>
  <script>notChecked()</script>
</svelte:head>

<script lang="ts">
  import { onTick } from "./ticker";

  export let report: ((price: number) => void) | undefined = undefined;
  export function watch(listener: (price: number | null) => void) {}
  $: current = report ?? ((price: number) => {});
  $: onTick(current); // finding: TS2345
  if (report) onTick(report); // finding: TS2345
</script>
