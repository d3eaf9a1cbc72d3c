// Prints what node-postgres makes of schema.sql. The connection comes from libpq's variables.
const { Client, Pool } = require('pg');

const show = (label, value) => console.log(label, JSON.stringify(value));

async function main() {
  const client = new Client();
  await client.connect();
  await client.query('BEGIN');
  await client.query('CREATE TEMPORARY TABLE note (id serial PRIMARY KEY, title text UNIQUE, body jsonb, tags text[], due timestamptz, data bytea)');
  const insert = { name: 'insert', text: 'INSERT INTO note (title, body, tags, due, data) VALUES ($1, $2, $3, $4, $5) RETURNING *' };
  for (const title of ['é', 'two']) {
    const result = await client.query(insert, [title, { a: [1] }, ['x', 'y z'], new Date(86400000), Buffer.from([0, 255])]);
    show('inserted', [result.command, result.rowCount, result.rows, result.fields.map((field) => field.dataTypeID)]);
  }
  show('any', (await client.query('SELECT id, id::bigint AS big, id * 1.5 AS exact, id > 1 AS late, $2::interval AS span FROM note WHERE id = ANY ($1) ORDER BY id', [[1, 2], '1 day 2 hours'])).rows);
  show('several', (await client.query('SELECT 1 AS a; SELECT 2 AS b')).map((result) => result.rows));
  show('columns', (await client.query(
    `SELECT attname, format_type(atttypid, atttypmod) AS type, attnotnull, attidentity FROM pg_attribute
     WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`, ['"Order"'])).rows);
  show('tables', (await client.query('SELECT table_name FROM information_schema.tables WHERE table_schema = $1 ORDER BY 1', ['archive'])).rows);
  await client.query(insert, ['two', null, null, null, null]).catch((error) => show('refused', [error.code, error.table, error.constraint, error.message]));
  await client.query('ROLLBACK');
  await client.end();

  const pool = new Pool({ max: 3 });
  const sums = await Promise.all([1, 2, 3, 4].map((n) => pool.query('SELECT add($1::int, 10) AS sum', [n])));
  show('pool', sums.map((result) => result.rows[0].sum));
  await pool.end();
  console.log('done');
}

main();
