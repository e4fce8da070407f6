// Writes FOLDER/tokens.log with COUNT distinct RS256 tokens, and FOLDER/public.pem.

import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { promisify } from 'node:util';

const [folder, count] = process.argv.slice(2);
const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

async function line(_, index) {
  const iat = 1_800_000_000 + index;
  const claims = {
    iss: 'https://id.example.com',
    sub: `bot-${index % 50}`,
    aud: 'api',
    iat,
    exp: iat + 240,
    jti: randomUUID(),
  };
  const signed = `${part({ alg: 'RS256', typ: 'JWT', kid: 'one' })}.${part(claims)}`;
  const signature = await promisify(sign)('sha256', Buffer.from(signed), privateKey);
  const time = new Date((iat + 1) * 1000).toISOString();
  return `${time} INFO GET /v1/items authorization="Bearer ${signed}.${signature.toString('base64url')}" status=200\n`;
}

writeFileSync(
  `${folder}/tokens.log`,
  (await Promise.all(Array.from({ length: Number(count) }, line))).join(''),
);
writeFileSync(`${folder}/public.pem`, publicKey.export({ type: 'spki', format: 'pem' }));
