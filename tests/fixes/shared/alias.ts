// The alias is kept, with its type argument, though the checker knows only the union that it comes to.
import { picker, type PickEvent‹, type Typed› } from "./library";

let size: string = "s";
const pick = (event: PickEvent<‹"s" | "m"›«string»>) => { size = event.target.value; };
picker<string>({ value: size, onChange: pick });
const old = (event: ‹Typed›«PickEvent»<string>) => { size = event.target.value; };
picker({ value: size, onChange: old });
