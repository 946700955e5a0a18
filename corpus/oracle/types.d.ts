// The data that the oracle's modules hand to one another.

export type Mode = "loose" | "strict" | "methods";

/** One line of a manifest: an npm package that ships its sources, or a folder of one-file cases. */
export interface ManifestEntry {
  name: string;
  package?: string;
  version?: string;
  dependencies?: Record<string, string>;
  options?: Record<string, unknown>;
  suite?: string;
  narrow?: number;
  raceOnly?: boolean;
}
export interface Entry extends ManifestEntry { group: "real" | "narrowed" | "suites" }
export interface PreparedEntry extends Entry { dir: string }

export interface Place { file: string; line: number }
export interface Finding extends Place { rule: string }
export interface CompilerError extends Place {
  column: number;
  /** The first and last line of the statement or class member that holds the error. */
  site: [number, number];
  code: number;
  message: string;
}
export interface TrueFinding extends Finding, CompilerError {}

export interface VarianceRow extends Place, Partial<Record<Mode, string | null>> {
  declaration: string;
  parameter: string;
  reliability?: string;
}

/** What the compiler says of a project. */
export interface Truth {
  findings: TrueFinding[];
  standing: (Place & { code: number })[];
  variance: VarianceRow[];
}
/** The part of bivar's report.json that is scored. */
export interface Report { findings: Finding[]; variance: VarianceRow[] }

export interface FindingsMatch { expected: TrueFinding[]; missed: TrueFinding[]; spurious: Finding[]; onLine: number }
export interface VarianceMatch { judged: number; wrong: { place: string; expected: unknown; got: string }[] }
export interface Comparison { findings: Record<string, FindingsMatch>; variance: Record<string, VarianceMatch> }
export type Totals = Record<string, [right: number, outOf: number]>;

export interface Usage { seconds: number; megabytes: number }
