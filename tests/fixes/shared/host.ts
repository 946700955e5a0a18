// The alias gets a type parameter once, and each function that takes it passes that on.
export type Lazy<T«, Owner = unknown»> = (owner: ‹unknown›«Owner») => T;
declare function schedule«<Owner>»(options: { delay: number | Lazy<number«, Owner»> }): void;
declare function label<T«, Owner = unknown»>(text: Lazy<T«, Owner»>): T;

class Poller { interval = 5; }
class Uploader { backoff = 9; }
schedule({ delay: (owner: Poller) => owner.interval });
schedule({ delay: (owner: Uploader) => owner.backoff });
label((owner: Poller) => owner.interval);
