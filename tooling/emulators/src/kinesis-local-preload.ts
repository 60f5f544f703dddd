import { type AddressInfo, type ListenOptions, Server } from 'node:net';
import { HOST } from './emulator.js';

// kinesis-local always binds every interface, on two fixed ports. Loaded before it, this moves
// both to free ports of the loopback address, and reports where the plain one ended up.

const listen: (this: Server, options: ListenOptions, onListening?: () => void) => Server =
  Server.prototype.listen;

Server.prototype.listen = function (this: Server, ...args: unknown[]): Server {
  const [first] = args;
  const askedPort = typeof first === 'object' ? (first as ListenOptions).port : first;
  if (String(askedPort) === process.env.KINESIS_MOCK_PLAIN_PORT) {
    this.once('listening', () => console.log(`Plain port is ${(this.address() as AddressInfo).port}.`));
  }
  const onListening = args.find((arg): arg is () => void => typeof arg === 'function');
  return listen.call(this, { host: HOST, port: 0 }, onListening);
};

// It replaces process.exit, so only a signal ends it when the test that started it has died.
process.stdin.on('end', () => process.kill(process.pid, 'SIGKILL')).resume();
