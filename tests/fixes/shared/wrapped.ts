// The wrapper takes over the parameters of its callback, of which the second is at fault.
declare function queued<Args extends unknown[]>(job: (...args: Args) => void): (...args: Args) => void;
function write(path: string, text: string« | null») { return `${path}: ${text}`; }
export const save: (path: string, text: string | null) => void = queued(write);
