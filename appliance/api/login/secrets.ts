import { createHash, randomBytes, randomInt, scrypt, timingSafeEqual } from 'node:crypto';

export const SHORTEST_SECRET = 8;
export const LONGEST_SECRET = 200;
export const HASH_PATTERN = '^scrypt:[\\w-]{22}:[\\w-]{43}$';

/** No letter that reads like another. Sixteen of them are 79 bits. */
const LETTERS = 'abcdefghjkmnpqrstuvwxyz23456789';
const MADE_SECRET = new RegExp(`^([${LETTERS}]{4}[- ]?){4}$`, 'i');
/** 8 MB at a time, which a small Pi can spare during a show. */
const COST = { N: 2 ** 13, r: 8, p: 4 };

export function makeSecret(): string {
  const group = (): string => Array.from({ length: 4 }, () => LETTERS[randomInt(LETTERS.length)]).join('');
  return Array.from({ length: 4 }, group).join('-');
}

/** Phones add capitals and spaces by themselves, and compose accents in more than one way. */
function asTyped(secret: string): string {
  const text = secret.normalize('NFKC').trim();
  return MADE_SECRET.test(text) ? text.toLowerCase().replace(/[- ]/g, '') : text;
}

const derive = (secret: string, salt: string): Promise<Buffer> =>
  new Promise((resolve, reject) =>
    scrypt(asTyped(secret), salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key))),
  );

export async function hashSecret(secret: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return `scrypt:${salt}:${(await derive(secret, salt)).toString('base64url')}`;
}

export async function matchesHash(secret: string, hash: string | null): Promise<boolean> {
  if (hash === null) return false;
  const [, salt, key] = hash.split(':');
  return timingSafeEqual(await derive(secret, salt), Buffer.from(key, 'base64url'));
}

export const makeToken = (): string => `ringout_${randomBytes(32).toString('base64url')}`;

/** A token is 256 random bits, so a quick hash is enough. */
export const hashToken = (token: string): string => createHash('sha256').update(token).digest('base64url');
