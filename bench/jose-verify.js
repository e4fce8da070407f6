// Verifies every token of LOG with jose and prints how many a second. Starting Node and reading the log
// are not counted, and enough tokens are under way at once to keep every core busy.

import { readFileSync } from 'node:fs';

import { importSPKI, jwtVerify } from 'jose';

const UNDER_WAY = 64;

const [log, pem] = process.argv.slice(2).map((path) => readFileSync(path, 'utf8'));
const key = await importSPKI(pem, 'RS256');
const lines = log.trim().split('\n');
const jobs = lines.map((line) => [line.match(/eyJ[\w.-]+/)[0], new Date(line.split(' ')[0])]).values();

async function work() {
  for (const [token, currentDate] of jobs) await jwtVerify(token, key, { currentDate });
}

const start = performance.now();
await Promise.all(Array.from({ length: UNDER_WAY }, work));
console.log((1000 * lines.length) / (performance.now() - start));
