// @strict: true
// JSX attributes and children.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

declare global {
  namespace JSX {
    interface Element { readonly tag: unknown }
    interface ElementClass { render(): Element }
    interface ElementAttributesProperty { props: {} }
    interface ElementChildrenAttribute { children: {} }
    interface IntrinsicAttributes { key?: string; onMount?: OnDoc }
    interface IntrinsicClassAttributes<Instance> { ref?: (instance: Instance) => void }
    interface IntrinsicElements {
      button: { onSave?: OnDoc; onBill?: OnInvoice; onClick?: Bivariant<Doc>; children?: unknown };
      "doc-view": { onSave?: OnDoc };
    }
    type LibraryManagedAttributes<Type, Props> =
      Type extends { defaults: infer Defaults } ? Omit<Props, keyof Defaults> & Partial<Props> : Props;
  }
}
// Taking a method's type keeps its bivariance, which is how React's event handlers are declared.
type Bivariant<Event> = { handle(event: Event): void }["handle"];
declare const element: JSX.Element;

<button onSave={onInvoice} />; // finding: function-bivariance TS2322
<button onSave={onDoc} onBill={onInvoice} />;
<button onClick={onInvoice} />; // finding: method-bivariance TS2322
<doc-view onSave={onInvoice} />; // finding: function-bivariance TS2322
<button onSave={(value) => watch(value)(onInvoice)} />; // finding: function-bivariance TS2345
<button onBill={(value) => watch(value)(onInvoice)} />;
<button>
  <button
    onBill={onInvoice}
    onSave={onInvoice} // finding: function-bivariance TS2322
  />
</button>;

declare function Editor(props: { onSave: OnDoc; hooks?: { saved: OnDoc } }): JSX.Element;
const Forms = { Editor };
<Editor onSave={onInvoice} />; // finding: function-bivariance TS2322
<Editor onSave={onDoc} key="a" data-hook={onInvoice} />;
<Forms.Editor onSave={onInvoice} />; // finding: function-bivariance TS2322
<Editor onSave={onDoc} onMount={onInvoice} />; // finding: function-bivariance TS2322
<Editor
  onSave={onDoc}
  hooks={{
    saved: onInvoice, // finding: function-bivariance TS2322
  }}
/>;

// What a spread brings is reported at the tag.
const narrowProps = { onSave: onInvoice };
<Editor // finding: function-bivariance TS2322
  {...narrowProps}
/>;
<Editor {...narrowProps} onSave={onDoc} />;

declare function Loader(props: { children: (doc: Doc) => JSX.Element }): JSX.Element;
declare function Several(props: { children: OnDoc[] }): JSX.Element;
<Loader>
  {(invoice: Invoice) => // finding: function-bivariance TS2322
    element}
</Loader>;
<Loader>{(value) => element}</Loader>;
<Loader children={(invoice: Invoice) => element} />; // finding: function-bivariance TS2322
<Several>{onDoc}{onInvoice}</Several>; // finding: function-bivariance TS2322
<Several>{onDoc}{onDoc}</Several>;

declare class Component<Props> {
  constructor(props: Props);
  props: Props;
  render(): JSX.Element;
}
class Panel extends Component<{ onSave?: OnDoc }> {}
class WidePanel extends Panel { wide = true }
<Panel onSave={onInvoice} />; // finding: function-bivariance TS2322
<Panel ref={(panel: WidePanel) => {}} />; // finding: function-bivariance TS2322
<WidePanel ref={(panel: Panel) => {}} />;

class Defaulted extends Component<{ onSave: OnDoc; size: number }> { static defaults = { size: 1 } }
<Defaulted onSave={onInvoice} />; // finding: function-bivariance TS2322
<Defaulted onSave={onDoc} />;

declare function List<Item>(props: { items: Item[]; onPick: (item: Item) => void }): JSX.Element;
<List items={[invoice]} onPick={onDoc} />;
<List items={[doc]} onPick={onInvoice} />; // finding: function-bivariance TS2741
<List<Doc> items={[]} onPick={onInvoice} />; // finding: function-bivariance TS2322
<List items={[doc]} onPick={(item) => watch(item)(onInvoice)} />; // finding: function-bivariance TS2345

declare function Link(props: { href: string; onSave: OnDoc }): JSX.Element;
declare function Link(props: { to: string; onSave: OnInvoice }): JSX.Element;
<Link href="a" onSave={onInvoice} />; // finding: function-bivariance TS2769
<Link to="a" onSave={onInvoice} />;

// A component is contravariant in its props.
declare function InvoiceRow(props: { item: Invoice }): JSX.Element;
declare function Table(props: { row: (props: { item: Doc }) => JSX.Element }): JSX.Element;
<Table row={InvoiceRow} />; // finding: function-bivariance TS2322
