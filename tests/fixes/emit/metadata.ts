// The type of a decorated method's parameter is emitted, so only the other method is repaired.
import { Dog, animals } from "./animals.js";
«import type { Animal } from "./animals.js";
»
declare const route: MethodDecorator;

class Kennel {
  @route
  admit(dog: Dog) {
    return dog.name;
  }

  greet(dog: ‹Dog›«Animal») {
    return dog.name;
  }
}
«// @ts-expect-error bivar: …
»animals.map(new Kennel().admit);
animals.map(new Kennel().greet);
