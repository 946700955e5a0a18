// A comment goes where it is a comment, and changes no text.
import { type Circle, shapes } from "./shapes";

declare function h(...parts: unknown[]): JSX.Element;
declare global {
  namespace JSX {
    interface Element {}
    interface IntrinsicElements { p: { title?: unknown; id?: unknown } }
  }
}
function roll(circle: Circle) { return circle.radius; }

«// @ts-expect-error bivar: …
»// eslint-disable-next-line no-unused-expressions
shapes.map(roll), shapes.map(roll);

export const text = `first
second ${«// @ts-expect-error bivar: …
»shapes.map(roll)}`;

/* A comment
 that ends here. */«
 // @ts-expect-error bivar: …
 » shapes.map(roll);

export const page = (
  <p
«    // @ts-expect-error bivar: …
»    title={shapes.map(roll)}
  >
«    {/* @ts-expect-error bivar: … */}
»    <p id={shapes.map(roll)} />
    {
«      // @ts-expect-error bivar: …
»      shapes.map(roll)
    }
    Some words,
    and more «{/* @ts-expect-error bivar: … */}
    »<p id={shapes.map(roll)} />
  </p>
);
