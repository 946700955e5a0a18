// A value is followed through a field, a variable and a result, which all take the wider type.
class Label {
  private parts: «readonly »string[] = [];
  show(parts: «readonly »string[]) { this.parts = parts; }
  text() { return joined(this.parts); }
}
function joined(parts: «readonly »string[]) { return parts.join(" "); }
const label = new Label();
function relabel(parts: «readonly »string[]) { label.show(parts); }
export function replay(history: (readonly string[])[]) {
  history.forEach(relabel);
  return label.text();
}

// The callbacks that are given for a widened callback type follow it.
interface Matcher { (path: string, base«?»: string): boolean }
const isIndex: Matcher = function (path: string, base‹: string›) { return path !== "" && base === "index"; };
export function matcher(): (path: string, base?: string) => boolean { return isIndex; }
