// @strict: true
export {};
/** @typedef {{ name: string }} Animal */
/**
 * @typedef {Object} Dog
 * @property {string} name
 * @property {() => void} bark - with an email@example.com and an `@type {number}` in its prose
 * @property {Object} [collar]
 * @property {number} collar.size
 */
/**
 * @callback Visit
 * @param {Animal} animal
 * @param {number} [depth]
 * @returns {void}
 */
/** @param {Dog} dog */
function walk(dog) { return dog.collar?.size; }
/** @param {Animal} animal */
const feed = (animal) => animal.name;

/** @type {Visit} */
const byCallback = walk; // finding: function-bivariance TS2322
/** @type {Visit} */
const safe = feed;
/** @type {Visit} */
const inline = (/** @type {Dog} */ dog) => dog.bark(); // finding: function-bivariance TS2322

/**
 * @param {Visit} visit
 * @param {Object} options
 * @param {Visit} [options.leave]
 * @param {...Visit} more
 */
function tour(visit, options, ...more) {}
tour(walk, {}); // finding: function-bivariance TS2345
tour(feed, { leave: walk }); // finding: function-bivariance TS2322
tour(feed, {}, feed, walk); // finding: function-bivariance TS2345
tour(/** @param {Dog} dog */ (dog) => {}, {}); // finding: function-bivariance TS2345
tour(/** @type {Visit} */ (walk), {});
tour(/** @type {*} */ (walk), {});

/** @param name {Visit} the type may follow the name */
function nameFirst(name) {}
nameFirst(walk); // finding: function-bivariance TS2345
/** @param {{ visit: Visit }} any a pattern takes the tag at its position */
function destructures({ visit }) {}
destructures({ visit: walk }); // finding: function-bivariance TS2322

/** @returns {Visit} */
function returns() {
  return walk; // finding: function-bivariance TS2322
}
/** @type {(dog: Dog, visit: Visit) => Visit} */
function stated(dog, visit) {
  visit = walk; // finding: function-bivariance TS2322
  return walk; // finding: function-bivariance TS2322
}
stated({ name: "", bark() {} }, walk); // finding: function-bivariance TS2345
/** @type {() => Visit} */
const statedArrow = () => {
  return walk; // finding: function-bivariance TS2322
};

const checked = /** @satisfies {Visit} */ (walk); // finding: function-bivariance TS1360
/** @satisfies {{ visit: Visit }} */
const checkedVariable = { visit: walk }; // finding: function-bivariance TS2322
const literal = {
  /** @type {Visit} */
  visit: walk, // finding: function-bivariance TS2322
  /** @param {Visit} visit */
  method(visit) {},
};
literal.visit = walk; // finding: function-bivariance TS2322
literal.method(walk); // finding: function-bivariance TS2345
const onTheSameLine = { /** @type {Visit} */ visit: walk };
const exact = /** @type {const} */ ([walk]);
/** @type {readonly [Visit]} */
const pair = exact; // finding: function-bivariance TS2322

/** @template T @param {T} value @param {(value: T) => void} take */
function apply(value, take) {}
/** @type {Animal} */
const animal = { name: "" };
apply(/** @type {Dog} */ (animal), feed);
/**
 * @template {Visit} V
 * @param {V} visit
 */
function constrained(visit) {}
constrained(walk); // finding: function-bivariance TS2345

/**
 * @overload
 * @param {string} key
 * @returns {Visit}
 */
/**
 * @overload
 * @param {number} key
 * @returns {typeof walk}
 */
/** @param {*} key @returns {*} */
function lookUp(key) {}
tour(lookUp(""), {});
tour(lookUp(0), {}); // finding: function-bivariance TS2345

/** @this {{ visit: Visit }} */
function withThis() {
  this.visit = walk; // finding: function-bivariance TS2322
}
/** @param {unknown} value @returns {value is typeof walk} */
const isWalk = (value) => true;
/** @param {unknown} value */
function guarded(value) {
  if (isWalk(value)) tour(value, {}); // finding: function-bivariance TS2345
  /** @typedef {(animal: Animal) => void} Local */
  /** @type {Local} */
  const local = walk; // finding: function-bivariance TS2322
}

/**
 * @template T
 * @typedef {(value: T) => void} Sink */ // variance: T loose=bivariant strict=contravariant
/**
 * @template [T=Animal]
 * @callback Source */ // variance: T strict=independent
/** @typedef {Sink<Animal>} Zoo.Keeper */
/** @type {Zoo.Keeper} */
const keeper = walk; // finding: function-bivariance TS2322
/** @enum {Visit} */
const Visits = { feed };
/** @enum {Visit} */
const Walks = { walk }; // finding: function-bivariance TS2322
/** @type {Visits} */
const ofEnum = walk; // finding: function-bivariance TS2322
