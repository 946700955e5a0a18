// @strictNullChecks: true
export {};
/** @param {string} text */
const takesText = (text) => {};
/** @param {...string} texts */
const takesTexts = (...texts) => {};

/** @type {function((string|number)): void} */
const closure = takesText; // finding: function-bivariance TS2322
/** @type {function(string, *): *} */
const starred = takesText;
/** @type {function(?string): void} */
const nullable = takesText; // finding: function-bivariance TS2322
/** @type {function(!String): ?} */
const boxed = takesText;
/** @type {function(this: Object, ...(string|number)): void} */
const variadic = takesTexts; // finding: function-bivariance TS2322
/** @type {null|function(function(string): void): void} */
const nested = (/** @type {function(string): void} */ inner) => {};
/** @type {null|function(?string): void} */
const inUnion = takesText; // finding: function-bivariance TS2322
/** @type {Array.<function(?string): void>} */
const dotted = [takesText]; // finding: function-bivariance TS2322
/** @type {Object.<string, function(?string): void>} */
const dictionary = { a: takesText }; // finding: function-bivariance TS2322
/** @type {Object} */
const anything = takesText;
anything.whatever(takesText);
/** @type {Array} */
const bare = [takesText];
/**
 * @type {{
 *   "}": string // it's a brace
 *   take: (value: string | number) => void
 * }}
 */
const lines = { "}": "", take: takesText }; // finding: function-bivariance TS2322
/** @param {(function(?string): void)=} take */
function optional(take) {}
optional();
optional(takesText); // finding: function-bivariance TS2345

class Named {
  /** @param {string} name */
  constructor(name) { this.name = name; }
}
/** @type {function(new: Named, string)} */
const make = Named;

// A function that says nothing of its parameters needs none of them, and one that reads `arguments` takes more.
function untyped(a, b) { return takesText; }
/** @type {function(?string): void} */
const fromUntyped = untyped(); // finding: function-bivariance TS2322
/** @param {function(?string): void} first */
function counts(first) { return arguments.length; }
counts(takesText, 1, 2); // finding: function-bivariance TS2345

// What is not inferred is `any`.
const set = new Set();
set.forEach(takesText);
