SET 'execution.runtime-mode' = 'BATCH';

CREATE TABLE timed_orders (WATERMARK FOR placed AS placed) LIKE orders;

CREATE TABLE output (opened TIMESTAMP(3), customer INT, orders BIGINT, total DECIMAL(38, 2))
WITH ('connector' = 'filesystem', 'path' = '${JOB_FOLDER}/${OUTPUT}/windows', 'format' = 'csv');

EXECUTE STATEMENT SET BEGIN
  INSERT INTO output
  SELECT window_start, customer, COUNT(*), SUM(amount)
  FROM TABLE(TUMBLE(TABLE timed_orders, DESCRIPTOR(placed), INTERVAL '1' HOUR))
  GROUP BY window_start, window_end, customer;
END
