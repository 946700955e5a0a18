export type Wide = (size: number | null) => void;
export const narrow = (size: number) => size.toFixed();
export const wide = (size: number | null) => String(size);
export const take = (listener: Wide) => [listener];
