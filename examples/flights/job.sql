-- One stream in, three targets out. The stream is read once.

CREATE TABLE flights (
  departure TIMESTAMP(3),
  delay INT,
  distance INT,
  origin STRING,
  destination STRING
) WITH (
  'connector' = 'kinesis',
  'stream.arn' = 'arn:aws:kinesis:us-east-1:000000000000:stream/flights',
  'aws.region' = 'us-east-1',
  'aws.endpoint' = '${AWS_ENDPOINT_URL}',
  'source.init.position' = 'TRIM_HORIZON',
  'format' = 'json'
);

CREATE TABLE delayed_flights (
  departure TIMESTAMP(3),
  origin STRING,
  destination STRING,
  delay INT
) PARTITIONED BY (origin) WITH (
  'connector' = 'kinesis',
  'stream.arn' = 'arn:aws:kinesis:us-east-1:000000000000:stream/delayed-flights',
  'aws.region' = 'us-east-1',
  'aws.endpoint' = '${AWS_ENDPOINT_URL}',
  'format' = 'csv'
);

CREATE TABLE flight_archive (
  departure TIMESTAMP(3),
  delay INT,
  distance INT,
  origin STRING,
  destination STRING
) WITH (
  'connector' = 'firehose',
  'delivery-stream' = 'flight-archive',
  'aws.region' = 'us-east-1',
  'aws.endpoint' = '${AWS_ENDPOINT_URL}',
  'format' = 'json'
);

-- A route's flights arrive in order of departure, and the last write to a key wins.
CREATE TABLE latest_flights (
  origin STRING,
  destination STRING,
  departure TIMESTAMP(3),
  delay INT
) PARTITIONED BY (origin, destination) WITH (
  'connector' = 'dynamodb',
  'table-name' = 'latest-flights',
  'aws.region' = 'us-east-1',
  'aws.endpoint' = '${AWS_ENDPOINT_URL}'
);

EXECUTE STATEMENT SET BEGIN
  INSERT INTO delayed_flights SELECT departure, origin, destination, delay FROM flights WHERE delay > 15;
  INSERT INTO flight_archive SELECT * FROM flights;
  INSERT INTO latest_flights SELECT origin, destination, departure, delay FROM flights;
END;
