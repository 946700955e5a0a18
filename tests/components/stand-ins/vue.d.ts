// A small stand-in for Vue's declarations: what the translation names, and what the cases import.
declare global {
  interface Event { type: string }
  interface KeyboardEvent extends Event { key: string }
  interface Element { id: string }
  interface HTMLElement extends Element { title: string }
  interface HTMLElementTagNameMap { input: HTMLElement }
  interface SVGElementTagNameMap {}
}

declare const isRef: unique symbol;
export interface Ref<T = any> { value: T; [isRef]: true }
type Unwrapped<T> = T extends Ref<infer Value> ? Value : T;
export type ShallowUnwrapRef<T> = { [Key in keyof T]: Unwrapped<T[Key]> };
export function ref<T>(value: T): Ref<T>;
export function useTemplateRef<T = unknown>(name: string): Ref<T | null>;
export function watch<T>(source: Ref<T>, react: (value: T) => void): void;
export function watch<T>(sources: Ref<T>[], react: (values: T[]) => void): void;

export interface VNode { children: unknown }
export interface VNodeProps { key?: string | number; ref?: string | ((target: Element | null) => void) }
export interface AllowedComponentProps { class?: unknown }
export interface ComponentCustomProps {}
export interface ComponentCustomProperties {}
export interface ComponentOptionsMixin {}
export interface GlobalComponents {}
export interface GlobalDirectives {}
export type ComponentPublicInstance = { $attrs: {} } & ComponentCustomProperties;

interface ElementProps extends VNodeProps {
  onChange?: (event: Event) => void;
  onClick?: (event: Event) => void;
  onKeyup?: (event: KeyboardEvent) => void;
}
export type NativeElements = Record<"button" | "div" | "input" | "p", ElementProps>;

export type DefineComponent<_P, Exposed, _D, _C, _M, _Mixin, _Base, _Emits, _Names, Common, Props, _Defaults> =
  new (...args: any[]) => { $props: Props & Common } & ShallowUnwrapRef<Exposed> & ComponentPublicInstance;
export function defineComponent<Methods = {}>(options: { components?: object; methods?: Methods }):
  new (...args: any[]) => Methods & ComponentPublicInstance;
export type FunctionalComponent<Props> = (props: Props, context: { attrs: {} }) => any;
export type Directive<Target, Value> = { mounted?: (target: Target, binding: { value: Value }) => void };
export const Transition: FunctionalComponent<{ onEnter?: (target: Element) => void }>;

export function defineProps<Props>(): Readonly<Props>;
export function withDefaults<Props>(props: Props, defaults: Partial<Props>): Props;
export function defineEmits<_Events>(): (event: string, ...args: any[]) => void;
export function defineModel<T>(name?: string): Ref<T | undefined>;
export function defineSlots<Slots>(): Slots;
export function defineExpose(exposed: object): void;
