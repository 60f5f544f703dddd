import { pino } from 'pino';

const logger = pino({ transport: { target: './transport.js', options: { deliveryStream: 'logs' } } });

// When the program ends, pino closes the transport, which waits for Firehose.
for (let order = 1; order <= 1000; order++) logger.info({ order }, 'Order placed');
