<script lang="ts">
  import { onTick } from "./ticker";

  let price = $state(0);
  onTick((next: number) => { price = next; }); // finding: TS2345
  onTick((next) => { price = next ?? 0; });
</script>

<p>{price}</p>
