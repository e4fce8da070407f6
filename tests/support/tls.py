"""Certificate chains, and loopback servers that stand between a client and the practice pod."""

import base64
import datetime
import http.client
import select
import socket
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from support.programs import peer


class Certificate:
    """An authority, or with `host` a server's certificate. Without an issuer it signs itself."""

    def __init__(self, name, issuer=None, host=None, days=400):
        self.key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
        self.name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
        issuer = issuer or self
        builder = (
            x509.CertificateBuilder(
                issuer.name, self.name, self.key.public_key(), x509.random_serial_number()
            )
            .not_valid_before(now - datetime.timedelta(days=100))
            .not_valid_after(now + datetime.timedelta(days=days))
            .add_extension(x509.BasicConstraints(ca=host is None, path_length=None), critical=True)
        )
        if host:
            builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName(host)]), critical=False)
        signed = builder.sign(issuer.key, hashes.SHA256())
        self.pem, self.sha256 = signed.public_bytes(Encoding.PEM), signed.fingerprint(hashes.SHA256()).hex()


def bundle(path, *certificates):
    path.write_bytes(b"".join(certificate.pem for certificate in certificates))
    return path


def keytool_store(path, kind, pem, password="s3cret-pw", alias="their-ca"):
    options = ["-storetype", kind, "-keystore", path, "-storepass", password, "-alias", alias, "-file", pem]
    peer("keytool", "-importcert", "-noprompt", *options)
    return path


class _Handler(BaseHTTPRequestHandler):
    def answer(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class _Server(ThreadingHTTPServer):
    def __init__(self, handler):
        super().__init__(("127.0.0.1", 0), handler)
        self.port, self.address = self.server_port, f"localhost:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def handle_error(self, *_):
        """Clients that reject a certificate hang up, as they should."""

    def close(self):
        self.shutdown()
        self.server_close()


class Gateway(_Server):
    """Presents `chain`, passes what is asked under `context` on to the pod, and notes it."""

    def __init__(self, folder, chain, pod=None, context="", newest=ssl.TLSVersion.TLSv1_3):
        self.asked = []
        file = bundle(folder / f"{chain[0].sha256}.pem", *chain)
        key = chain[0].key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        file.write_bytes(file.read_bytes() + key)
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(file)
        self.tls.maximum_version = newest

        class Handler(_Handler):
            def do_GET(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                self.server.asked.append((self.path, self.headers))
                if not pod or not self.path.startswith(f"{context}/"):
                    return self.answer(404)
                trust = ssl.create_default_context(cafile=pod.ca)
                behind = http.client.HTTPSConnection("localhost", port_of(pod), context=trust)
                behind.request(self.command, self.path.removeprefix(context), body, dict(self.headers))
                reply = behind.getresponse()
                self.answer(reply.status, reply.read())
                behind.close()

            do_POST = do_GET

        super().__init__(Handler)

    def finish_request(self, request, client):
        with self.tls.wrap_socket(request, server_side=True) as secured:
            super().finish_request(secured, client)


class Proxy(_Server):
    """Tunnels to the given loopback ports and to nowhere else. `login` is USERNAME:PASSWORD."""

    def __init__(self, ports, login=None):
        self.tunnels = []
        wanted = login and f"Basic {base64.b64encode(login.encode()).decode()}"

        class Handler(_Handler):
            def do_CONNECT(self):
                port = int(self.path.rpartition(":")[2])
                if self.headers.get("Proxy-Authorization") != wanted:
                    return self.answer(407, Proxy_Authenticate='Basic realm="proxy"')
                if port not in ports:
                    return self.answer(403)
                with socket.create_connection(("127.0.0.1", port)) as server:
                    self.server.tunnels.append(self.path)
                    self.wfile.write(b"HTTP/1.1 200 OK\r\n\r\n")
                    other = {server: self.connection, self.connection: server}
                    while data := (end := select.select(list(other), [], [])[0][0]).recv(65536):
                        other[end].sendall(data)

        super().__init__(Handler)


class Deaf:
    """A port of our own on which nobody listens."""

    def __init__(self):
        self.socket = socket.socket()
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"

    def close(self):
        self.socket.close()


def port_of(pod):
    return int(pod.url.rpartition(":")[2])
