export interface DomainEvent {
  readonly topic: string;
  readonly occurredAt: Date;
}

export type Listener<Event> = (event: Event) => void;

/** Delivers each event to the listeners of its topic. */
export class EventBus {
  private readonly listeners = new Map<string, Set<Listener<DomainEvent>>>();

  subscribe(topic: string, listener: Listener<DomainEvent>): () => void {
    const listeners = this.listeners.get(topic) ?? new Set();
    this.listeners.set(topic, listeners.add(listener));
    return () => listeners.delete(listener);
  }

  publish<Event extends DomainEvent>(event: Event): void {
    this.listeners.get(event.topic)?.forEach((listener) => listener(event));
  }
}
