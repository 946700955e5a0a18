import { tag } from "./harm-between";
import { circles } from "./shapes";

export const radii = circles.map(tag).map((circle) => circle.radius);
