import {
  BatchWriteItemCommand,
  DeleteItemCommand,
  DescribeTableCommand,
  type DynamoDBClient,
  PutItemCommand,
} from '@aws-sdk/client-dynamodb';
import {
  AwsCallError,
  type AwsConnection,
  type DirectCall,
  isWithheld,
  parseReply,
  ReplyShapeError,
} from '@millrace/aws-base';
import { ByteWriter } from '@millrace/core';
import { type Scalar, scalarJson } from '../item/attribute-finder.js';
import { isRecord } from '../item/wire-item.js';
import { type ItemKey, type KeyAttribute, MAX_PARTITION_KEY_BYTES, MAX_SORT_KEY_BYTES } from './key.js';
import { itemJson, type Write, type WriteMaker } from './write.js';

const PUT = Buffer.from('{"PutRequest":{"Item":');
const DELETE = Buffer.from('{"DeleteRequest":{"Key":');
const END_OF_REQUEST = Buffer.from('}},');
const ALL_WRITTEN = Buffer.from('{"UnprocessedItems":{}}');
const REPLY_MEMBERS = ['UnprocessedItems', 'ConsumedCapacity', 'ItemCollectionMetrics'];

const NOT_OLDER = '"ConditionExpression":"attribute_not_exists(#version) OR #version <= :version"';

/** With no known key, a delete must hold the key alone. */
function keyJson(write: Write, key: ItemKey | undefined): string {
  return key ? key.project(write) : itemJson(write);
}

/** The calls that the sink makes on one table. Each failure is an `AwsCallError` or a `ReplyShapeError`. */
export class TableClient {
  readonly #connection: AwsConnection<DynamoDBClient>;
  readonly #tableName: string;
  readonly #described: string;
  readonly #maker: WriteMaker;
  readonly #batchOpening: Buffer;
  readonly #calls: Readonly<Record<'BatchWriteItem' | 'PutItem' | 'DeleteItem', DirectCall>>;

  constructor(
    connection: AwsConnection<DynamoDBClient>,
    TableName: string,
    described: string,
    maker: WriteMaker,
  ) {
    this.#connection = connection;
    this.#tableName = TableName;
    this.#described = described;
    this.#maker = maker;
    this.#batchOpening = Buffer.from(`{"RequestItems":{${JSON.stringify(TableName)}:[`);
    this.#calls = {
      BatchWriteItem: connection.direct(new BatchWriteItemCommand({ RequestItems: { [TableName]: [] } })),
      PutItem: connection.direct(new PutItemCommand({ TableName, Item: {} })),
      DeleteItem: connection.direct(new DeleteItemCommand({ TableName, Key: {} })),
    };
  }

  /** The table's key, or undefined when the service will not say, as when the policy allows only writes. */
  async describeKey(signal: AbortSignal): Promise<KeyAttribute[] | undefined> {
    const command = new DescribeTableCommand({ TableName: this.#tableName });
    const { Table } = await this.#connection.send(command, { signal }).catch((cause: unknown) => {
      if (isWithheld(cause)) return { Table: undefined };
      throw new AwsCallError('DescribeTable', this.#described, cause);
    });
    if (!Table?.KeySchema?.length) return undefined;
    return Table.KeySchema.map(({ AttributeName: name = '', KeyType }) => ({
      name,
      type: Table.AttributeDefinitions?.find(({ AttributeName }) => AttributeName === name)?.AttributeType,
      maxBytes: KeyType === 'RANGE' ? MAX_SORT_KEY_BYTES : MAX_PARTITION_KEY_BYTES,
    }));
  }

  /** Gives the writes that were left unprocessed, as the reply spells them. */
  async writeBatch(writes: readonly Write[], key: ItemKey | undefined): Promise<Write[]> {
    const reply = await this.#send('BatchWriteItem', this.#batchBody(writes, key));
    if (reply.equals(ALL_WRITTEN)) return [];
    const members = parseReply('BatchWriteItem', reply);
    // The member is optional, but a reply with some other content is not this operation's.
    const isOwn = Object.keys(members).every((name) => REPLY_MEMBERS.includes(name));
    const UnprocessedItems = members.UnprocessedItems ?? (isOwn ? {} : undefined);
    if (!isRecord(UnprocessedItems))
      throw new ReplyShapeError('BatchWriteItem', 'it has no UnprocessedItems');
    try {
      return Object.values(UnprocessedItems)
        .flat()
        .map((request) => this.#maker.fromRequest(request));
    } catch {
      throw new ReplyShapeError('BatchWriteItem', 'one of its unprocessed items is no put or delete');
    }
  }

  /** Gives false when the table holds a higher version, and so keeps it. */
  async writeUnlessOlder(write: Write, key: ItemKey | undefined, versionAttribute: string): Promise<boolean> {
    const operation = write.isDelete ? 'DeleteItem' : 'PutItem';
    const members = [
      `"TableName":${JSON.stringify(this.#tableName)}`,
      write.isDelete ? `"Key":${keyJson(write, key)}` : `"Item":${itemJson(write)}`,
      ...(write.version ? condition(versionAttribute, write.version) : []),
    ];
    try {
      parseReply(operation, await this.#send(operation, Buffer.from(`{${members.join(',')}}`)));
      return true;
    } catch (error) {
      if (error instanceof AwsCallError && error.errorName === 'ConditionalCheckFailedException')
        return false;
      throw error;
    }
  }

  #batchBody(writes: readonly Write[], key: ItemKey | undefined): Buffer {
    const framing = DELETE.length + END_OF_REQUEST.length;
    const out = new ByteWriter(
      writes.reduce(
        (sum, { start, end }) => sum + end - start + framing,
        this.#batchOpening.length + framing,
      ),
    );
    out.bytes(this.#batchOpening);
    for (const write of writes) {
      out.bytes(write.isDelete ? DELETE : PUT);
      if (write.isDelete) out.text(keyJson(write, key));
      else out.bytes(write.bytes, write.start, write.end);
      out.bytes(END_OF_REQUEST);
    }
    // The last request takes no comma.
    out.length--;
    out.text(']}}');
    return out.view();
  }

  /** Takes no signal, because a sink that stops closes the connection. */
  async #send(operation: 'BatchWriteItem' | 'PutItem' | 'DeleteItem', body: Buffer): Promise<Buffer> {
    try {
      return await this.#calls[operation](body);
    } catch (cause) {
      throw new AwsCallError(operation, this.#described, cause);
    }
  }
}

function condition(attribute: string, version: Scalar): string[] {
  return [
    NOT_OLDER,
    `"ExpressionAttributeNames":{"#version":${JSON.stringify(attribute)}}`,
    `"ExpressionAttributeValues":{":version":${scalarJson(version)}}`,
  ];
}

/** The service will never take the data of this request, though it may take other data. */
export function isRefusal(error: unknown): boolean {
  const name = error instanceof AwsCallError && error.errorName;
  return name === 'ValidationException' || name === 'ItemCollectionSizeLimitExceededException';
}

export function isRepeatedKey(error: unknown): boolean {
  return isRefusal(error) && /item keys contains duplicates/i.test((error as Error).message);
}
