// A small stand-in for Svelte's declarations.
declare module "svelte" {
  export type Component<Props, Exports> = (internals: unknown, props: Props) => Exports;
  export interface SvelteComponent<Props> { $set(props: Props): void }
  export interface ComponentConstructorOptions<Props> { props?: Props }
}

declare module "svelte/store" {
  export function readable<T>(value: T): { subscribe(run: (value: T) => void): () => void };
}

declare function $state<T>(value: T): T;
declare function $derived<T>(value: T): T;
declare function $props(): any;
