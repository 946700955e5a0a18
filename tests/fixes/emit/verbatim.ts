// Without its annotation `Dog` would be unused, and without its import the emitted code would differ.
import { Dog, animals } from "./animals.js";

«// @ts-expect-error bivar: …
»animals.map((dog: Dog) => dog.name);
