// @strict: true
export {};
/** @typedef {{ name: string }} Animal */
/** @typedef {Animal & { bark(): void }} Dog */
/** @param {Dog} dog */
const walk = (dog) => {};
/** @param {Animal} animal */
const feed = (animal) => {};

/** @template T */
class Kennel { // variance: T loose=bivariant strict=contravariant
  /** @param {(value: T) => void} admit */
  constructor(admit) {
    this.admit = admit;
    /** @type {(animal: Animal) => void} */
    this.greet = walk; // finding: function-bivariance TS2322
    /** @type {((animal: Animal) => void) | undefined} */
    this.later;
    this.replaced = walk;
    this.replaced = feed;
    this.copy = this.replaced;
  }

  open() {
    this.onOpen = feed;
  }

  static init() {
    this.shared = feed;
  }
}
/** @type {Kennel<Animal>} */
const kennel = new Kennel(feed);
kennel.admit = walk; // finding: function-bivariance TS2322
kennel.later = walk; // finding: function-bivariance TS2322
kennel.replaced = walk; // finding: function-bivariance TS2322
kennel.copy = walk; // finding: function-bivariance TS2322
kennel.onOpen = walk; // finding: function-bivariance TS2322

/** @extends {Kennel<Animal>} */
class Shelter extends Kennel {
  constructor() {
    super(walk); // finding: function-bivariance TS2345
  }

  close() {
    this.admit = walk; // finding: function-bivariance TS2322
  }
}
/** @extends {Kennel<Animal>} */
class Pound extends Kennel { // finding: function-bivariance TS2415
  constructor() {
    super(feed);
    this.admit = walk;
  }
}

/** @typedef {{ take(animal: Animal): void, give: (animal: Animal) => void }} Keeper */
/** @implements {Keeper} */
class Walker {
  /** @param {Dog} dog */
  take(dog) {} // finding: method-bivariance TS2416
  give = feed;
}

class Events {
  /**
   * @overload
   * @param {Animal} animal
   * @returns {void}
   */
  /** @param {*} animal */
  emit(animal) {}
}
const events = new Events();
events.emit = walk; // finding: function-bivariance TS2322

const tools = {};
tools.feed = feed;
/** @type {(animal: Animal) => void} */
tools.walk = walk; // finding: function-bivariance TS2322
Events.fallback = feed;
function later() {
  [tools.feed] = [walk]; // finding: function-bivariance TS2322
  [Kennel.shared] = [walk]; // finding: function-bivariance TS2322
  [Events.fallback] = [walk]; // finding: function-bivariance TS2322
}

/** @param {(animal: Animal) => void} greet */
function Gate(greet) {
  this.greet = greet;
}
/** @param {(animal: Animal) => void} greet */
Gate.prototype.replace = function (greet) {
  this.previous = this.greet;
  this.greet = walk; // finding: function-bivariance TS2322
};
Gate.prototype.admit = walk;
const gate = new Gate(walk); // finding: function-bivariance TS2345
gate.replace(walk); // finding: function-bivariance TS2345
gate.previous = walk; // finding: function-bivariance TS2322
/** @param {Gate} other @returns {{ admit: (animal: Animal) => void }} */
function widen(other) {
  return other; // finding: function-bivariance TS2322
}

// A value that is named as a type.
const Pen = class { greet = feed; };
/** @param {Pen} pen @param {feed} greet */
function named(pen, greet) {
  pen.greet = walk; // finding: function-bivariance TS2322
  greet = walk; // finding: function-bivariance TS2322
}

/** @type {{ greet: (animal: Animal) => void }} */
const filled = {};
filled.greet = walk; // finding: function-bivariance TS2322
/** @type {typeof walk} */ (filled.greet) = walk;
