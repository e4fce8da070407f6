import type { KeyView } from '../backend';

/** A pod takes RSA keys only. */
export function isRsa(key: KeyView): boolean {
  return key.type.startsWith('rsa');
}

export function canLogIn(key: KeyView): boolean {
  return isRsa(key) && key.private;
}
