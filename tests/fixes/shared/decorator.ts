// A descriptor is invariant, so the decorator becomes generic in the method.
interface Job { id: number }
type Worker = (() => void) | ((job: Job) => void);
type JobDecorator = «<T extends Worker>»(owner: object, key: string, slot: TypedPropertyDescriptor<‹Worker›«T»>) => void;
declare function onJob(queue: string): JobDecorator;

export class Mailer {
  @onJob("ping")
  ping(): void {}

  @onJob("flush")
  flush(): void {}

  @onJob("send")
  send(job: Job): void { void job.id; }
}
