import type Legacy from "./Legacy.svelte";
import { show } from "./Runes.svelte";

declare const legacy: Legacy;
legacy.watch(show); // finding: TS2345
