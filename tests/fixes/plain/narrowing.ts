// A callback type that is narrowed to what it is really called with.
import { circles, type Circle‹, type Shape› } from "./shapes";

function eachCircle(visit: (circle: ‹Shape›«Circle») => void) {
  for (const circle of circles) visit(circle);
}
eachCircle((circle: Circle) => circle.radius);
eachCircle((circle: Circle) => circle.radius * 2);
