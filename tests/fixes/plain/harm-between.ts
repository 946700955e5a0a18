export { label as tag } from "./harm";
