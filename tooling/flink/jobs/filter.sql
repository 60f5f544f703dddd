SET 'table.local-time-zone' = 'Asia/Tokyo';

CREATE TABLE output (id INT, label STRING, due TIMESTAMP_LTZ(3))
WITH ('connector' = 'filesystem', 'path' = '${JOB_FOLDER}/${OUTPUT}/filter', 'format' = 'json');

/* A semicolon; in a comment, and one in a string. */
BEGIN STATEMENT SET;
INSERT INTO output SELECT id, 'large; ' || CAST(amount AS STRING), CAST(placed AS TIMESTAMP_LTZ(3)) FROM orders WHERE amount > 50;
INSERT INTO output SELECT id, 'it''s small', CAST(placed AS TIMESTAMP_LTZ(3)) FROM orders WHERE amount < 5;
END;
