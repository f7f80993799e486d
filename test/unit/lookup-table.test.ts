import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mebibyte } from '../../lib/mq/memory.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { tableBudget, tableTooLarge } from '../../workloads/plan/tables/budget.ts';
import { LoadPass } from '../../workloads/plan/tables/load-pass.ts';
import type { LookupTable } from '../../workloads/plan/tables/lookup-table.ts';
import { SizeEstimate } from '../../workloads/plan/tables/size-estimate.ts';
import { Slabs } from '../../workloads/plan/tables/slabs.ts';
import { Categories } from '../../workloads/presets/client/categories.ts';
import { inputOf, planOf } from '../support/event-plan.ts';

const recordOf = (key, value, offset = 0, timestamp = 0) => ({ ...inputOf(value, key), offset, timestamp });

async function lookupOf(settings = {}) {
  const { plan, route } = await planOf({
    lookups: [{ name: 'product', topic: 'products', key: 'event.code', ...settings }],
    routes: [{ name: 'all', topic: 'out', fields: { product: 'product' } }],
  });
  const table = plan.tables[0] as LookupTable;
  let offset = 0;
  return {
    table,
    route,
    write: (key, value, { partition = 0, timestamp = 0 } = {}) =>
      table.apply(recordOf(key, value, offset++, timestamp), partition),
    row: (key: string) => (table.get(key) === undefined ? undefined : writeValue(table.get(key))),
  };
}

describe('a lookup', () => {
  test('compares keys as text, and keeps the spelling of a row', async () => {
    const { write, route } = await lookupOf();
    write('7', '{"price":0.10}');
    write('Größe', '{"price":1}');
    for (const code of ['7', '"7"']) {
      expect(route(`{"code":${code}}`)).toMatchObject({ records: [{ value: '{"product":{"price":0.10}}' }] });
    }
    expect(route({ code: 'Größe' }).outcome).toBe('sent');
    for (const code of ['7.0', '"07"', '"größe"']) expect(route(`{"code":${code}}`).reason).toBe('LookupMissed');
  });

  test('counts a miss that gives null, but neither a hit nor a null key', async () => {
    const { table, write, route } = await lookupOf({ optional: true, key: 'event.?code' });
    write('a', {});
    route({ code: 'a' });
    route({ code: null });
    expect(table.misses).toBe(0);
    expect(route({ code: 'b' })).toMatchObject({ records: [{ value: '{"product":null}' }] });
    expect(table.misses).toBe(1);
  });

  test('forgets the old key when a rowKey changes, and falls back to another record with that key', async () => {
    const { write, row } = await lookupOf({ rowKey: 'row.code' });
    write('1', { code: 'a', from: 1 });
    write(Buffer.from([0, 0, 0, 2]), { code: 'a', from: 2 });
    expect(row('a')).toBe('{"code":"a","from":2}');
    write(Buffer.from([0, 0, 0, 2]), { code: 'b' });
    expect([row('a'), row('b'), row('1')]).toEqual(['{"code":"a","from":1}', '{"code":"b"}', undefined]);
    write('1', null);
    expect(row('a')).toBeUndefined();
  });

  test("decodes a row in the code page that its record's headers name", async () => {
    const schema = { text: '       01 PRODUCT.\n          05 NAME PIC X(2).' };
    const { table, row } = await lookupOf({ format: 'Copybook', schema });
    table.apply(recordOf('ebcdic', Buffer.from([0xd6, 0xd2])), 0);
    table.apply({ ...inputOf('OK', 'ascii', { 'mq.ccsid': '819', other: 'x' }), offset: 1, timestamp: 0 }, 0);
    expect([row('ebcdic'), row('ascii')]).toEqual(['{"NAME":"OK"}', '{"NAME":"OK"}']);
  });

  test('makes events wait while it has no readable row, unless it is optional', async () => {
    const { table, write } = await lookupOf();
    expect(table.health().fault).toMatchObject({ reason: 'EmptyTable', message: expect.stringContaining('no rows') });
    write('a', {});
    expect(table.health()).toEqual({ conditions: [] });
    write('a', '{bad', { partition: 1, timestamp: 1 });
    expect(table.health().fault.message).toContain('1 unreadable row');
    expect((await lookupOf({ optional: true })).table.health().fault).toBeUndefined();
  });

  test.each([
    [{}, 'a', '{"secret', /the body .*line 1/],
    [{}, null, { secret: 1 }, /has no key; set rowKey/],
    [{}, Buffer.from([0, 0, 0, 65]), { secret: 1 }, /key is binary, not text; set rowKey/],
    [{}, Buffer.from([0xc1, 0xc2]), { secret: 1 }, /key is binary, not text; set rowKey/],
    [{ rowKey: 'row.code' }, 'a', { secret: 1 }, /rowKey.*code/],
    [{ rowKey: 'row.?code' }, 'a', { secret: 1 }, /rowKey gives null/],
  ])('with %j says why the row %j is unreadable', async (settings, key, value, why) => {
    const { table, write } = await lookupOf(settings);
    write('good', { code: 'good' });
    write(key, value, { partition: 2 });
    const [{ type, message }] = table.health().conditions;
    expect(type).toBe('UnreadableRows');
    expect(message).toContain('lookup product: products has 1 unreadable row, at offset 1 of partition 2: ');
    expect(message).toMatch(why);
    expect(message).not.toContain('secret');
  });
});

const keys = ['a', 'b', 'c', 'd'];
const logs = fc
  .array(
    fc.record({
      partition: fc.nat(2),
      key: fc.constantFrom(...keys, null),
      code: fc.constantFrom(...keys, 'unreadable', 'deleted'),
      timestamp: fc.constantFrom(-1, 0, 1_750_000_000_000, 1_750_000_000_001),
    }),
    { maxLength: 40, size: 'max' },
  )
  .map((log) =>
    log.map((one, offset) => {
      const value = one.code === 'deleted' ? null : one.code === 'unreadable' ? '{' : { code: one.code, offset };
      return { ...one, offset, record: recordOf(one.key, value, offset, one.timestamp) };
    }),
  );

const compacted = (log) =>
  log
    .filter(
      (one) => !one.key || one === log.findLast((last) => last.key === one.key && last.partition === one.partition),
    )
    .filter(({ code }) => code !== 'deleted');

test.each([undefined, 'row.code'])('with rowKey %s, a table is the same after compaction', async (rowKey) => {
  const { table, row } = await lookupOf({ rowKey });
  const contents = () => ({ rows: keys.map(row), unreadable: table.unreadable?.count ?? 0, empty: table.empty });
  function expected(log) {
    const left = compacted(log).sort(
      (a, b) => a.timestamp - b.timestamp || a.partition - b.partition || a.offset - b.offset,
    );
    const newest = keys.map((key) => left.findLast((one) => (rowKey ? one.code : one.key) === key));
    const rows = newest.map((one) => (one && one.code !== 'unreadable' ? String(one.record.value) : undefined));
    const unreadable = left.filter(({ code, key }) => code === 'unreadable' || !(rowKey ?? key)).length;
    return { rows, unreadable, empty: !rows.some(Boolean) };
  }
  fc.assert(
    fc.property(logs, (log) => {
      table.clear();
      // Looking up after each record fills the cache, which the next record must not leave stale.
      for (const [index, { record, partition }] of log.entries()) {
        table.apply(record, partition);
        expect(contents()).toEqual(expected(log.slice(0, index + 1)));
      }
      table.clear();
      for (const one of compacted(log).sort((a, b) => b.partition - a.partition))
        table.apply(one.record, one.partition);
      expect(contents()).toEqual(expected(log));
    }),
  );
});

test('a load in several passes gives the same table, also if the topic grows meanwhile', async () => {
  const { table, row } = await lookupOf({ rowKey: 'row.code' });
  const contents = () => [keys.map(row), table.unreadable?.count];
  fc.assert(
    fc.property(logs, fc.array(fc.nat(40), { maxLength: 4 }), (log, lengths) => {
      table.clear();
      let pass = new LoadPass(lengths.length + 1);
      for (const length of [...lengths.toSorted((a, b) => a - b), log.length]) {
        for (const { record, partition } of log.slice(0, length)) {
          if (pass.takes(record, partition)) table.apply(record, partition);
        }
        pass = pass.next();
      }
      expect(pass).toBeUndefined();
      const inPasses = contents();
      table.clear();
      for (const { record, partition } of log) table.apply(record, partition);
      expect(inPasses).toEqual(contents());
    }),
  );
});

test('blocks keep their bytes while others of any size come and go', () => {
  const steps = fc.array(fc.tuple(fc.nat(60), fc.oneof(fc.nat(300), fc.nat(40_000), fc.constant(32_762))), {
    minLength: 300,
  });
  fc.assert(
    fc.property(steps, (all) => {
      const slabs = new Slabs();
      const bytesOf = (id: number, { buffer, start, end } = slabs.block(id)) => buffer.subarray(start, end);
      const live = new Map<number, { id: number; bytes: Buffer }>();
      for (const [step, [name, length]] of all.entries()) {
        if (live.has(name)) slabs.free(live.get(name).id);
        const block = { id: slabs.allocate(length), bytes: Buffer.alloc(length, `${step},`) };
        bytesOf(block.id).set(block.bytes);
        live.set(name, block);
      }
      expect([...slabs.ids()]).toEqual([...live.values()].map(({ id }) => id).sort((a, b) => a - b));
      for (const { id, bytes } of live.values()) expect(bytesOf(id).equals(bytes)).toBe(true);
      slabs.release();
    }),
    { numRuns: 20 },
  );
});

describe('memory', () => {
  const count = 30_000;
  const rowOf = (n: number, version = 0) => `"${`${n}/${version}`.padEnd(198, '.')}"`;

  test('stays in proportion to the rows through updates, and is given back after deletes', async () => {
    const { table, write, row } = await lookupOf();
    for (let n = 0; n < count; n++) write(`key${n}`, rowOf(n));
    expect(table.bytes / count).toBeLessThan(255);
    let most = 0;
    for (let step = 0; step < count; step++) {
      const n = (step * 7919) % count;
      write(`key${n}`, rowOf(n, 1));
      most = Math.max(most, table.bytes);
    }
    expect(most / count).toBeLessThan(270);
    for (let n = 0; n < count; n++) if (n % 10 !== 0) write(`key${n}`, null);
    expect(table.bytes / count).toBeLessThan(60);
    const wrong = Array.from({ length: count }, (_, n) => n).filter(
      (n) => row(`key${n}`) !== (n % 10 === 0 ? rowOf(n, 1) : undefined),
    );
    expect(wrong).toEqual([]);
  }, 60_000);

  test('for decoded rows is bounded, and goes to those that are in use now', async () => {
    const { table, write } = await lookupOf();
    const names = Array.from({ length: 20 }, (_, n) => `key${n}`);
    for (const name of names) write(name, { text: '.'.repeat(500_000) });
    const isCached = (name: string) => table.get(name) === table.get(name);
    expect(names.filter(isCached)).toEqual(names.slice(0, 5));
    for (let lookups = 0; lookups < 250; lookups++) table.get('key19');
    expect(isCached('key19')).toBe(true);
  }, 60_000);

  test('is estimated from a sample, which follows updates and deletes', async () => {
    const { table } = await lookupOf();
    const estimate = new SizeEstimate(table);
    const write = (n: number, value: string | null) =>
      [table, estimate].forEach((one) => one.apply(recordOf(`key${n}`, value), 0));
    for (let n = 0; n < count; n++) write(n, rowOf(n));
    for (let n = 0; n < count / 2; n++) write(n, rowOf(n, 1));
    const full = estimate.bytesToLoad(1);
    expect(Math.abs(full / table.bytes - 1)).toBeLessThan(0.1);
    for (let n = 0; n < count / 2; n++) write(n, null);
    expect(estimate.bytesToLoad(1) / full).toBeCloseTo(1, 1);
    expect(estimate.bytesToLoad(8) / full).toBeCloseTo(0.58, 1);
  }, 60_000);

  test('for a category is a fraction of what the first release took, which was over 400 bytes', () => {
    const categories = new Categories();
    for (let id = 1; id <= count; id++) categories.apply(recordOf(String(id), { category_name: 'Business' }, id), 0);
    expect(categories.bytes / count).toBeLessThan(70);
  }, 60_000);

  test('of the default pod holds a million rows of 200 bytes', () => {
    expect(tableBudget(512 * mebibyte)).toBeGreaterThan(1_000_000 * 300);
  });

  test('that TableTooLarge asks for is enough for all the tables', () => {
    const mebibytes = fc.integer({ min: 1, max: 20_000 }).map((count) => count * mebibyte);
    fc.assert(
      fc.property(fc.array(mebibytes, { minLength: 1 }), mebibytes, (sizes, limit) => {
        const tables = sizes.map((bytes, index) => ({ topic: `t${index}`, bytes }));
        const fault = tableTooLarge(tables, limit);
        fc.pre(fault !== undefined);
        const asked = Number(/resources\.limits\.memory .*to (\d+)Mi/.exec(fault.message)[1]) * mebibyte;
        expect(asked).toBeGreaterThan(limit);
        expect(tableTooLarge(tables, asked)).toBeUndefined();
      }),
    );
  });
});
