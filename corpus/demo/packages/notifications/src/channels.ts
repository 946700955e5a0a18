export interface Message {
  readonly recipient: string;
  readonly body: string;
}

export interface Email extends Message {
  readonly subject: string;
}

export interface Channel {
  send(message: Message): Promise<void>;
}

export class EmailChannel implements Channel {
  readonly outbox: string[] = [];

  async send(email: Email): Promise<void> {
    this.outbox.push(`To: ${email.recipient}\nSubject: ${email.subject.trim()}\n\n${email.body}`);
  }
}
