export interface Observable<Value> {
  current(): Value;
  watch(onChange: (value: Value) => void): void;
}

/** Holds one value that can be swapped while the program runs. */
export class Slot<Value> {
  constructor(private value: Value) {}

  get(): Value {
    return this.value;
  }

  replace(value: Value): void {
    this.value = value;
  }
}
