// The error stands on `onDone`, and the callback at fault comes from the spread that may replace it.
interface Options<T> { onDone?: (result: T) => void }
function start(options: Options<string | null>) { options.onDone?.(null); }
function run(options: Options<string« | null»>) { start({ onDone: () => {}, ...options }); }
run({});
export {};
