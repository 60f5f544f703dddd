import type { ServerHttp2Session } from 'node:http2';
import type { Socket } from 'node:net';

/** One client's socket, with its HTTP/2 session if it has one. */
export class Connection {
  readonly id: number;
  readonly socket: Socket;
  session: ServerHttp2Session | undefined;
  /** Calls that have begun and are not yet answered in full. */
  openCalls = 0;
  /** Whether an HTTP/1.1 connection closes after its next answer. */
  closing = false;

  constructor(id: number, socket: Socket) {
    this.id = id;
    this.socket = socket;
  }

  /** Takes no new calls, and closes once the open ones are answered. */
  goaway(): void {
    this.closing = true;
    if (this.session) this.session.close();
    else if (this.openCalls === 0) this.socket.end();
  }

  /** Closes with no warning. */
  drop(): void {
    this.socket.destroy();
  }
}
