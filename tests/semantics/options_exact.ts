// @strict: true
// @exactOptionalPropertyTypes: true
// @noUncheckedIndexedAccess: true
// `exactOptionalPropertyTypes` and `noUncheckedIndexedAccess` add differences.
export {};

interface Doc { id: string }
declare function onDoc(doc: Doc): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

const explicit: (options: { size?: number | undefined }) => void = (options: { size?: number }) => {}; // finding: function-bivariance TS2322
const absent: (options: { size?: number }) => void = (options: { size?: number | undefined }) => {};

declare const docs: Doc[];
declare const byId: Record<string, Doc>;
declare const pair: [Doc, Doc];
watch(docs[0])(onDoc); // finding: function-bivariance TS2345
watch(byId.first)(onDoc); // finding: function-bivariance TS2345
watch(docs[0]!)(onDoc);
watch(pair[0])(onDoc);
const [first] = docs;
watch(first)(onDoc); // finding: function-bivariance TS2345
for (const each of docs) watch(each)(onDoc);
