// oidc-provider, a certified OpenID server, on a loopback port that it prints. It has one client for each
// way of sending a secret, and issues JWT access tokens for client credentials.

import { generateKeyPairSync } from 'node:crypto';
import { createServer } from 'node:http';

import Provider from 'oidc-provider';

const server = createServer();
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
const issuer = `http://127.0.0.1:${server.address().port}`;

const client = (id, method) => ({
  client_id: id,
  client_secret: process.argv[2],
  token_endpoint_auth_method: method,
  grant_types: ['client_credentials'],
  redirect_uris: [],
  response_types: [],
});
const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const provider = new Provider(issuer, {
  clients: [client('reports', 'client_secret_basic'), client('posting', 'client_secret_post')],
  jwks: { keys: [privateKey.export({ format: 'jwk' })] },
  ttl: { ClientCredentials: 600 },
  features: {
    clientCredentials: { enabled: true },
    devInteractions: { enabled: false },
    resourceIndicators: {
      defaultResource: () => 'urn:example:api',
      getResourceServerInfo: () => ({ scope: 'read write', accessTokenFormat: 'jwt' }),
    },
  },
});
server.on('request', provider.callback());
console.log(`ready ${issuer}`);
