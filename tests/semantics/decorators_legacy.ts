// @strict: true
// @experimentalDecorators: true
// Decorators under `experimentalDecorators`.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

declare function builds(target: new (doc: Doc) => object): void;
declare function needsHook(target: { hook: OnDoc }, key: string): void;
declare function injects(target: { hook: OnDoc }, key: string, position: number): void;
declare function wraps(target: object, key: string, descriptor: { value?: OnDoc }): void;
declare function listens(listener: OnDoc): ClassDecorator & PropertyDecorator;
declare const logged: MethodDecorator;

@builds // finding: function-bivariance TS1238
class Receipt { constructor(invoice: Invoice) {} }

@builds
@listens(onInvoice) // finding: function-bivariance TS2345
class Summary { constructor(doc: Doc) {} }

class Billing {
  hook = onInvoice;

  @needsHook // finding: function-bivariance TS1240
  size = 0;

  @wraps // finding: function-bivariance TS1241
  take(invoice: Invoice) {}

  @logged
  run(@injects name: string) {} // finding: function-bivariance TS1239
}

class General {
  hook = onDoc;

  @needsHook
  size = 0;

  @wraps
  take(doc: Doc) {}

  run(@injects name: string) {}
}

// On a method a decorator gets at least two arguments, which rules out the first overload.
declare const tracked: { <T extends Function>(run: T): T; (target: object, key: string): void };
class Tracked { @tracked static run() {} }
