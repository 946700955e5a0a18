«export »type Envelope = { to: string; copy?: string; subject?: string; urgent?: boolean; sealed?: boolean };

export class Mailer {
  // Nothing would hold the implementation to a wider overload.
  post(path: string, envelope?: Envelope): string;
  post(path: string, envelope?: Envelope) {
    return path + envelope?.to;
  }
}
