-- Every job here starts with these tables, and writes a table named `output`.

CREATE TABLE orders (id INT, customer INT, amount DECIMAL(10, 2), placed TIMESTAMP(3))
WITH ('connector' = 'filesystem', 'path' = '${JOB_FOLDER}/orders', 'format' = 'csv');

CREATE TABLE customers (id INT, name STRING)
WITH ('connector' = 'filesystem', 'path' = '${JOB_FOLDER}/customers.json', 'format' = 'json');
