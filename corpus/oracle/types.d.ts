// The data that the oracle's modules hand to one another.

export type Mode = "loose" | "strict" | "methods";

/** One line of a manifest: an npm package that ships its sources, or a folder of one-file cases. */
export interface ManifestEntry {
  name: string;
  package?: string;
  version?: string;
  dependencies?: Record<string, string>;
  options?: Record<string, unknown>;
  /** The folder that holds its sources, if they are JavaScript. */
  javascript?: string;
  suite?: string;
  narrow?: number;
  mutate?: number;
  flip?: number;
  raceOnly?: boolean;
}
export interface Entry extends ManifestEntry { group: "real" | "narrowed" | "mutated" | "flipped" | "suites" | "checkout" }
export interface PreparedEntry extends Entry { dir: string }

export interface Place { file: string; line: number; project?: string }
export interface Finding extends Place { rule: string }
export interface CompilerError extends Place {
  column: number;
  /** The first and last line of the statement or class member that holds the error. */
  site: [number, number];
  code: number;
  message: string;
  /** The tsconfigs under which it is an error, where a folder has several. */
  projects?: string[];
}
export interface TrueFinding extends Finding, CompilerError {}

export interface VarianceRow extends Place, Partial<Record<Mode, string | null>> {
  declaration: string;
  parameter: string;
  reliability?: string;
}

/** What the compiler says of a project. */
export interface Truth {
  /** The rules, the tsconfigs and their listed files that were judged, if not all. */
  rules?: string[];
  files?: string[];
  projects?: string[];
  findings: TrueFinding[];
  standing: (Place & { code: number })[];
  variance: VarianceRow[];
}
/** The part of bivar's report.json that is scored. */
export interface Report {
  findings: (Finding & { code?: number })[];
  variance: VarianceRow[];
  standing?: Place[];
  undecided?: Place[];
  unresolved_imports?: unknown[];
  projects?: { name: string; tsconfig: string | null; readiness?: string; errors?: (Place & { code?: number })[] }[];
  summary?: { sites: number };
}

export interface FindingsMatch { expected: TrueFinding[]; missed: TrueFinding[]; spurious: Finding[]; onLine: number; withCode: number }
export interface VarianceMatch { judged: number; wrong: { place: string; expected: unknown; got: string }[] }
/** A project's readiness, beside whether the flag breaks it. */
export interface ProjectMatch { tsconfig: string; readiness?: string; breaks: boolean; resolves: boolean }
export interface Comparison {
  findings: Record<string, FindingsMatch>;
  variance: Record<string, VarianceMatch>;
  projects: ProjectMatch[];
  standing: { listed: number; unconfirmed: Place[] };
  /** The missed errors of the function tier whose statement has no finding and no undecided site. */
  unnoticed: TrueFinding[];
  sites: { all: number; undecided: number };
}
export type Totals = Record<string, [right: number, outOf: number]>;

export interface Usage { seconds: number; megabytes: number }
