// A descriptor is invariant, so the decorator becomes generic in the method.
interface Job { id: number }
type Worker = (() => void) | ((job: Job) => void);
type JobDecorator = «<T extends Worker>»(owner: object, key: string, slot: TypedPropertyDescriptor<‹Worker›«T»>) => void;
declare function onJob(queue: string): JobDecorator;

// The same where the descriptor's argument is itself generic.
type Handler<J> = J extends string ? never : (() => void) | ((job: J) => void);
type Listening<J> = «<T extends Handler<J>>»(owner: object, key: string, slot: TypedPropertyDescriptor<‹Handler<J>›«T»>) => void;
declare function listen(queue: string): Listening<Job>;

export class Mailer {
  @onJob("ping")
  ping(): void {}

  @onJob("flush")
  flush(): void {}

  @listen("stop")
  stop(): void {}

  @onJob("send")
  send(job: Job): void { void job.id; }
}
