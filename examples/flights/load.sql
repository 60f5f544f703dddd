-- Loads a JSON file of flights into the stream that job.sql reads.

CREATE TABLE flights_file (
  `date` STRING,
  delay INT,
  distance INT,
  origin STRING,
  destination STRING
) WITH (
  'connector' = 'filesystem',
  'path' = '${FLIGHTS_FILE}',
  'format' = 'json'
);

-- A route's flights share a partition key, and so a shard. 'sink.ordered' keeps them in file order.
CREATE TABLE flights (
  departure TIMESTAMP(3),
  delay INT,
  distance INT,
  origin STRING,
  destination STRING
) PARTITIONED BY (origin, destination) WITH (
  'connector' = 'kinesis',
  'stream.arn' = 'arn:aws:kinesis:us-east-1:000000000000:stream/flights',
  'aws.region' = 'us-east-1',
  'aws.endpoint' = '${AWS_ENDPOINT_URL}',
  'sink.ordered' = 'true',
  'format' = 'json'
);

INSERT INTO flights
SELECT TO_TIMESTAMP(`date`, 'yyyy/MM/dd HH:mm'), delay, distance, origin, destination FROM flights_file;
