// @strict: true
/** @type {<T>(value: T) => (take: (value: T) => void) => void} */
const feed = () => () => {};
/** @param {string} word */
const shout = (word) => word;

/** @param {string=} first @param {string} [second] */
function defaults(first = undefined, second = "") {
  feed(first)(shout);  // finding: function-bivariance TS2345
  feed(second)(shout);
}

/** @param {object} box */
function casts(box) {
  feed(/** @type {{ word?: string }} */ (box).word)(shout);  // finding: function-bivariance TS2345
  if (/** @type {{ word?: string }} */ (box).word) feed(/** @type {{ word?: string }} */ (box).word)(shout);
  /** @type {number[]} */ (/** @type {unknown} */ (shout.prototype)) = [1];
}

/**
 * @overload
 * @param {string} key
 * @returns {string}
 */
/**
 * @overload
 * @param {number} key
 * @returns {string | null}
 */
/** @param {string | number} key @returns {string | null} */
const find = (key) => null;
feed(find("a"))(shout);
feed(find(1))(shout);  // finding: function-bivariance TS2345

const api = exports;
api.maybe = find(1);
feed(api.maybe)(shout);  // finding: function-bivariance TS2345

exports.kind = "word";
/** @param {"word"} kind */
const takeKind = (kind) => kind;
feed(exports.kind)(takeKind);

class Aliased {
  constructor() {
    const self = this;
    self.take = /** @param {string | null} word */ (word) => {};
  }
  reset() {
    this.take = shout;  // finding: function-bivariance TS2322
  }
}

class Maybe {
  /** @type {string | null} */
  word = null;
}
class Surely extends Maybe {
  constructor() {
    super();
    /** @type {string} */
    this.word = "";
  }
}
feed(new Surely().word)(shout);  // finding: function-bivariance TS2345

const KEY = "word";
exports.KEY = KEY;
/** @param {{ word?: string }} box */
function byExportedKey(box) {
  if (box[exports.KEY]) feed(box[exports.KEY])(shout);
}
