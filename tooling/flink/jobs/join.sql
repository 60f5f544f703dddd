CREATE TABLE output (id INT, name STRING)
WITH ('connector' = 'filesystem', 'path' = '${JOB_FOLDER}/${OUTPUT}/join', 'format' = 'csv');

INSERT INTO output SELECT o.id, c.name FROM orders o JOIN customers c ON o.customer = c.id;
