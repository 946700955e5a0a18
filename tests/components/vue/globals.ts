import type Field from "./Field.vue";
import { narrow, type Wide } from "./values";

declare module "vue" {
  interface GlobalComponents { GlobalField: typeof Field }
  interface ComponentCustomProperties { $watchSize: (listener: Wide) => void }
}

declare const field: InstanceType<typeof Field>;
field.run(narrow); // finding: TS2345
