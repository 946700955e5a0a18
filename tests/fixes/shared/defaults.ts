// Type arguments that were left to a default which does not fit.
import { fn, type Hook, type Mock } from "./library";

const price = fn«<(sku: string) => string>»();
price.behave((sku: string) => sku.toUpperCase());
let save: Mock«<(name: string) => number>»;
save = fn((name: string) => name.length);
const needsTeam: Hook«<{ body: { team: string } }>» = (request: { body: { team: string } }) => void request.body.team;
