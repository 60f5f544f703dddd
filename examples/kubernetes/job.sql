-- It keeps no state by key, so its shards can be shared among subtasks.

CREATE TABLE clicks (id STRING, page STRING) WITH (
  'connector' = 'kinesis',
  'stream.arn' = '${STREAM_ARN}',
  'aws.region' = '${AWS_REGION}',
  'source.init.position' = 'TRIM_HORIZON',
  'format' = 'json'
);

CREATE TABLE archive (id STRING, page STRING) WITH (
  'connector' = 'firehose',
  'delivery-stream' = '${DELIVERY_STREAM}',
  'aws.region' = '${AWS_REGION}',
  'sink.record-delimiter' = '\n',
  'format' = 'json'
);

INSERT INTO archive SELECT * FROM clicks WHERE page <> '/health';
