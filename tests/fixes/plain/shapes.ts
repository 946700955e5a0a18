export interface Shape { area: number }
export interface Circle extends Shape { radius: number }
export interface Square extends Shape { side: number }
export declare const shapes: Shape[];
export declare const circles: Circle[];
export declare const eachShape: (visit: (shape: Shape) => void) => void;
