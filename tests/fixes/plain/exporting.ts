// The type that the repair needs is one that its file keeps to itself.
import { Mailer } from "./mailer";
«import type { Envelope } from "./mailer";
»
function greet(mailer: { post: (path: string, envelope: ‹unknown›«Envelope | undefined») => string }) {
  return mailer.post("/", { to: "all" });
}
export const greeting = greet(new Mailer());
