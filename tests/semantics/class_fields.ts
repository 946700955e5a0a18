// @strict: true
// @useDefineForClassFields: true
// A field that resets its base's is an error in both modes, at the place where the flag would put one.
class Button { onClick!: (event: string | number) => void; }
class Resets extends Button { onClick!: (event: string) => void; } // standing; undecided
class Declares extends Button { declare onClick: (event: string) => void; } // finding: function-bivariance TS2416
class Assigns extends Button {
  onClick: (event: string) => void; // finding: function-bivariance TS2416
  constructor() { super(); this.onClick = () => {}; }
}
