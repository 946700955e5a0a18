// The function takes both, and two declarations on its way say less.
type Setter<V> = (key: string, value: V) => void;
function makeSetter(): Setter<string« | string[]»> {
  return (key: string, value: string | string[]) => void [key, value];
}
interface FormHandlers { setTags: Setter<string« | string[]»> }
export const form: FormHandlers = { setTags: makeSetter() };

// To narrow `onTags` would compile too, but only because it is called with an `any`.
interface TagHandlers { onTags: Setter<string | string[]> }
function tagPicker({ onTags }: TagHandlers, picked: any) {
  onTags("tags", picked.labels);
}
tagPicker({ onTags: form.setTags }, { labels: ["a"] });
