// The forms that the export dialog offers for a key.

import type { ExportFormat, KeyView } from '../backend';

export interface ExportForm {
  format: ExportFormat;
  name: string;
  use: string;
  private: boolean;
}

export function exportForms(key: KeyView): ExportForm[] {
  const [isPair, isRsa] = [key.spki_sha256 !== null, key.type.startsWith('rsa')];
  const signs = isPair && key.algorithms.length > 0;
  const open: [ExportFormat, string, string, boolean][] = [
    ['public-pem', 'PEM', 'What a Symphony pod and most services take.', isPair],
    ['public-pkcs1', 'PKCS#1 public key', 'The older form, BEGIN RSA PUBLIC KEY.', isRsa],
    ['jwk', 'JWK', 'With its RFC 7638 thumbprint as kid, unless it came with one.', isPair],
    ['jwks', 'JWKS', 'A key set with the current and previous key of its rotation.', isPair],
    ['openssh', 'OpenSSH', 'A line for authorized_keys.', signs],
    [
      'certificate',
      'Certificate',
      key.certificate
        ? 'The one that it came with, unless you describe a new one.'
        : 'A self-signed certificate.',
      key.certificate !== null || (signs && key.private),
    ],
    ['request', 'Certificate request', 'For a certificate authority to sign.', signs && key.private],
  ];
  const secret: typeof open = [
    ['pkcs8', 'PKCS#8', 'The usual form of a private key.', isPair],
    ['bot', 'For the bot', 'The plain PEM that both Symphony BDKs read.', isRsa],
    ['pkcs1', 'PKCS#1 private key', 'The older form, BEGIN RSA PRIVATE KEY.', isRsa],
    ['pkcs12', 'PKCS#12', 'The key with its certificate, for Java and Windows.', signs],
    ['secret', 'The secret itself', 'Its exact bytes, with no line end.', !isPair],
    ['private-jwk', 'Private JWK', 'For JOSE libraries.', true],
  ];
  return [open, key.private ? secret : []].flatMap((forms) =>
    forms
      .filter((form) => form[3])
      .map(([format, name, use]) => ({ format, name, use, private: forms === secret })),
  );
}
