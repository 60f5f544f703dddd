-- The same file runs under `millrace run`.

CREATE TABLE requests (path STRING, status INT) WITH (
  'connector' = 'kinesis',
  'stream.arn' = 'arn:aws:kinesis:us-east-1:000000000000:stream/requests',
  'aws.region' = '${AWS_REGION}',
  'format' = 'json'
);

CREATE TABLE failures (path STRING, status INT) WITH (
  'connector' = 'firehose',
  'delivery-stream' = 'failures',
  'aws.region' = '${AWS_REGION}',
  'sink.record-delimiter' = '\n',
  'format' = 'json'
);

INSERT INTO failures SELECT * FROM requests WHERE status >= 500;
