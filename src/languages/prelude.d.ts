// The types that translated Vue and Svelte components rely on. It can import nothing, so whatever it needs of the
// project's own `vue` is passed in. It is written for bivar's checker, in which a name that is not declared is undecided.
declare namespace __bivar {
  type Unmodelled = DeliberatelyUndeclared;
  const anything: any;

  type At<Table, Key, Otherwise> = Key extends keyof Table ? Table[Key] : Otherwise;
  type Listener = (...args: any[]) => any;
  /** A table without its index signature. */
  type Named<Table> = { [Key in keyof Table as string extends Key ? never : Key]: Table[Key] };
  type InstanceOf<C, Otherwise> = C extends abstract new (...args: any) => infer Instance ? Instance : Otherwise;
  type ArgumentsOf<F> = NonNullable<F> extends (...args: infer Arguments) => any ? Arguments : any[];

  // Using a component takes two steps. It is constructed, which infers the type arguments of a generic class, and
  // then called with its props. A functional component has no instance: the first step gives `never`.
  type Maker<C> = 0 extends 1 & C ? any : [Makers<C>] extends [never] ? new (props: any) => never : Makers<C>;
  type Makers<C> = C extends new () => infer Instance
    ? new (props: any) => Instance
    : C extends new (...args: any) => any
      ? C
      : never;
  type Taker<Props> = (props: Props & Record<string, unknown>) => void;
  type Renderer<C, Instance> = 0 extends 1 & C
    ? any
    : [Instance] extends [never]
      ? Functional<NonNullable<C>>
      : Taker<At<Instance, "$props", {}>>;
  type Functional<C> = [C] extends [(...args: any) => any] ? ([C] extends [(props: any) => any] ? WithProps<C> : C) : any;
  type WithProps<C> = ArgumentsOf<C> extends [] ? any : C;
  /** The arguments that a functional component requires after its props. */
  type Filler<F> = F extends (props: any) => any ? [] : [any];

  /** What a parent sees of a component that it has given its props. */
  type View<C, Instance, Result> = 0 extends 1 & C ? any : [Instance] extends [never] ? FunctionalView<NonNullable<C>, Result> : Instance;
  /** By a convention of Vue's tools, a generic component is a function whose result describes it in `__ctx`. */
  type FunctionalView<C, Result> = 0 extends 1 & Result
    ? ViewOfParameters<C>
    : "__ctx" extends keyof Result
      ? ViewOfContext<NonNullable<Result["__ctx"]>>
      : ViewOfParameters<C>;
  type ViewOfContext<Context> = {
    $props: At<Context, "props", any>;
    $slots: At<Context, "slots", any>;
    $emit: At<Context, "emit", any>;
  } & ArgumentsOf<At<Context, "expose", any>>[0];
  type ViewOfParameters<C> = C extends (props: infer Props, context: infer Context, ...rest: any) => any
    ? { $props: Props; $slots: At<NonNullable<Context>, "slots", any>; $emit: At<NonNullable<Context>, "emit", any> }
    : any;

  /** The listener of an event whose prop is called `Key` or `OtherKey`. */
  type ListenerOf<V, Key, OtherKey, Spellings> = 0 extends 1 & V
    ? any
    : true extends Declares<At<V, "$props", {}>, Key>
      ? At<At<V, "$props", {}>, Key, any>
      : true extends Declares<At<V, "$props", {}>, OtherKey>
        ? ((...args: ArgumentsOf<At<At<V, "$props", {}>, OtherKey, any>>) => void) | undefined
        : UnlistedListener<At<V, "$emit", {}>, Spellings>;
  /** A prop that takes anything, as all do under an index signature of `any`, leaves the answer to the events. */
  type Declares<Props, Key> = Key extends keyof Props ? (unknown extends Props[Key] ? false : true) : false;
  /** An event that only `$emit` declares has its type in one overload of many, which no type can single out. */
  type UnlistedListener<Emit, Spellings> = [Emit] extends [(event: "", ...args: any) => any]
    ? any
    : true extends Takes<Emit, Spellings>
      ? Unmodelled
      : any;
  type Takes<Emit, Event> = Event extends string ? ([Emit] extends [(event: Event, ...args: any) => any] ? true : false) : never;

  type SlotOf<V, Name> = At<NonNullable<At<V, "$slots", {}>>, Name, any>;
  /** Takes slot content whose props are annotated, and gives them. */
  type SlotFiller<Slot> = <Content extends Slot>(content: Content) => ArgumentsOf<Content>;
  type Outlet<Slot> = NonNullable<Slot> extends (props: infer Props, ...rest: any) => any ? (props: Props) => void : any;

  type Hook = "created" | "beforeMount" | "mounted" | "beforeUpdate" | "updated" | "beforeUnmount" | "unmounted";
  type DirectiveValue<D> = D extends (...args: any) => any ? HookValue<D> : HookValue<NonNullable<D[Hook & keyof D]>>;
  type HookValue<F> = [F] extends [never] ? any : BoundValue<F>;
  type BoundValue<F> = F extends (element: any, binding: infer Binding, ...rest: any) => any ? At<Binding, "value", any> : any;

  /** The value, the key and the index that `v-for` gives. */
  function entry<const Source>(source: Source): Entry<NonNullable<Source>>;
  type Entry<Source> = 0 extends 1 & Source
    ? [any, any, any]
    : Source extends readonly (infer Item)[]
      ? [Item, number, number]
      : Source extends number
        ? [number, number, number]
        : Source extends Iterable<infer Item>
          ? [Item, number, number]
          : [Source[keyof Source], keyof Source, number];

  /**
   * Vue's type of a component keeps only the props that all members of a union share, and no listener beside an index
   * signature. So they are put back.
   */
  type Defined<C, Props, Listeners> = 0 extends 1 & C
    ? Unmodelled
    : true extends IsUnion<Props, Props>
      ? C & (new (...args: any[]) => { $props: Props })
      : string extends keyof Props
        ? C & (new (...args: any[]) => { $props: Listeners })
        : C;
  type IsUnion<Member, Whole> = Member extends unknown ? ([Whole] extends [Member] ? false : true) : never;

  function constant<const T>(value: T): T;

  /** The listeners, by event, that the argument or type argument of `defineEmits` declares. */
  type Emits<T> = [T] extends [readonly string[]]
    ? { [Event in T[number]]: Listener }
    : [T] extends [(...args: any) => any]
      ? EmitsOfCalls<Calls<T>>
      : { -readonly [Event in keyof T]-?: ListenerFor<T[Event]> };
  type ListenerFor<T> = [T] extends [(...args: infer Arguments) => any]
    ? (...args: Arguments) => any
    : [T] extends [infer Arguments extends unknown[]]
      ? (...args: Arguments) => any
      : Listener;
  type EmitsOfCalls<All extends any[]> = {
    [Call in All as Call[0] & string]: Call extends [any, ...infer Arguments] ? (...args: Arguments) => any : Listener;
  };
  /** The parameters of each overload. Spare places repeat the first, so if the first two differ, some may be missing. */
  type Calls<F> = F extends {
    (...args: infer A): any; (...args: infer B): any; (...args: infer C): any; (...args: infer D): any;
    (...args: infer E): any; (...args: infer G): any; (...args: infer H): any; (...args: infer I): any;
    (...args: infer J): any; (...args: infer K): any; (...args: infer L): any; (...args: infer M): any;
    (...args: infer N): any; (...args: infer O): any; (...args: infer P): any; (...args: infer Q): any;
    (...args: infer R): any; (...args: infer S): any; (...args: infer T): any; (...args: infer U): any;
  }
    ? [A[0]] extends [B[0]]
      ? B | C | D | E | G | H | I | J | K | L | M | N | O | P | Q | R | S | T | U
      : Unmodelled
    : Unmodelled;
  type ListenerProps<E> = { readonly [Event in keyof E & string as `on${Capitalize<Event>}`]?: E[Event] };

  /** The value of a Svelte store. */
  type Stored<Store> = Store extends { subscribe(run: (value: infer Value) => void, ...rest: any): any } ? Value : Store;
}
