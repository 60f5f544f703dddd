-- No code names the connector. It is found because examples/package.json depends on its package.
CREATE TABLE countdown (n INT) WITH ('connector' = 'countdown', 'from' = '3');

SELECT n, n * n AS squared FROM countdown;
