// With `strictNullChecks` off, `| null` is no part of a type, and still has to survive in the text.
interface Fault { code: number; path: string | null }
export const isNameFault = (fault: ‹Pick<Fault, "path">›«{ path?: string | null }») => fault.path === "name";
export const anyNameFault = (faults: Array<{ path?: string | null }>) => faults.some(isNameFault);
export const nameFaults = (faults: Fault[]) => faults.filter(isNameFault);

export interface Fatal extends Fault { stack: string }
const codeOf = (fault: ‹Fatal | undefined›«Fault | undefined») => fault?.code;
export const codes = (faults: Fault[]) => faults.map(codeOf);
