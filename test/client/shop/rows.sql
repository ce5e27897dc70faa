truncate brand, product, colour, product_colour, size, shelf, event, memo, counter;
insert into brand values ('acme', 7, 'Acme'), ('zed', 7, 'Zed');
insert into product values
  (1, 'A1', 'Lamp', 'old', 10, 4, 5, '13800000001', 'p1', 'LIVE', true, '{a,b}', '{"n": 912345678901234567, "k": "v"}', '2026-01-31', '2026-02-01 02:00:00.123456Z', 'acme', 1),
  (2, 'A2', 'Desk', null, 80, 50, null, null, null, 'DRAFT', false, '{b}', null, '2026-02-01', '2026-02-01 12:00Z', null, 3),
  (3, 'A3', 'lamp 5%', '', 30, 20, 1, null, null, null, true, null, '{"k": "w"}', null, null, 'zed', 1);
insert into colour values (1, 'red'), (2, 'blue'), (3, 'green');
insert into product_colour values (1, 1), (1, 2), (2, 2);
insert into size values (1, 1, 'S', 1), (2, 1, 'M', 2), (3, 2, 'L', 3);
insert into shelf values (1, 'a,"b', 10), (1, 'c', 20), (2, 'c', 30);
insert into event values (9007199254740993, 'odd'), (9007199254740992, 'even');
insert into memo values (1, E'b\r\nc', null, '10:00:05', 'zed'), (2, 'a', null, null, null);
insert into counter select n, n from generate_series(1, 130) n;
select setval('product_id_seq', 100), setval('size_id_seq', 100);
