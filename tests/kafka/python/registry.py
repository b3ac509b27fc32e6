"""Usage: registry.py [--user NAME:PASSWORD] [--tls PEM_FILE]

A stand-in for what Apicurio lacks of Confluent Schema Registry: outages, passwords, Avro references, rule sets, and
schemas that only Java's lenient parser reads. It is written from the documented REST API, and checks neither syntax nor
compatibility. It prints its URL, and ends with its standard input.

Each line of input is a command, and gets one line back:
  fail STATUS   answers every request with this status; 0 hangs up instead
  recover       serves again
  requests      lists the paths of the requests so far
"""

import argparse
import base64
import json
import ssl
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import unquote, urlsplit

Json = dict[str, Any]


class Refusal(Exception):
    def __init__(self, code: int, message: str, status: int = 0) -> None:
        self.status = status or int(str(code)[:3])
        self.body = {"error_code": code, "message": message}


class Registry:
    def __init__(self) -> None:
        # An id is a place in this list, counted from 1. A version is a place among the ids of a subject.
        self.schemas: list[Json] = []
        self.subjects: dict[str, list[int]] = {}
        self.failure: int | None = None
        self.requests: list[str] = []

    def answer(self, method: str, path: list[str], body: Json) -> Json:
        match method, path:
            case "GET", ["schemas", "ids", number]:
                if not 1 <= int(number) <= len(self.schemas):
                    raise Refusal(40403, "Schema not found")
                return self.schemas[int(number) - 1]
            case "GET", ["subjects", subject, "versions", version]:
                return self.version(subject, len(self.ids(subject)) if version == "latest" else int(version))
            case "POST", ["subjects", subject, "versions"]:
                return {"id": self.register(subject, canonical(body))}
            case "POST", ["subjects", subject]:
                for version, number in enumerate(self.ids(subject), 1):
                    if self.schemas[number - 1]["schema"] == canonical(body)["schema"]:
                        return self.version(subject, version)
                raise Refusal(40403, "Schema not found")
        raise Refusal(404, "HTTP 404 Not Found")

    def ids(self, subject: str) -> list[int]:
        if subject not in self.subjects:
            raise Refusal(40401, f"Subject '{subject}' not found.")
        return self.subjects[subject]

    def version(self, subject: str, version: int) -> Json:
        if not 1 <= version <= len(self.ids(subject)):
            raise Refusal(40402, f"Version {version} not found.")
        number = self.ids(subject)[version - 1]
        return {"subject": subject, "version": version, "id": number, **self.schemas[number - 1]}

    def register(self, subject: str, schema: Json) -> int:
        for reference in schema.get("references", []):
            self.version(reference["subject"], reference["version"])
        if schema not in self.schemas:
            self.schemas.append(schema)
        number, ids = self.schemas.index(schema) + 1, self.subjects.setdefault(subject, [])
        if number not in ids:
            ids.append(number)
        return number

    def obey(self, command: list[str]) -> str:
        match command:
            case ["fail", status]:
                self.failure = int(status)
            case ["recover"]:
                self.failure = None
            case ["requests"]:
                return " ".join(self.requests)
            case _:
                raise ValueError(f"no such command: {command}")
        return "done"


def canonical(body: Json) -> Json:
    """The registry leaves out the type of an Avro schema, and whatever is empty."""
    schema = {key: value for key, value in body.items() if value and value != "AVRO"}
    return schema | {"schema": json.dumps(json.loads(body["schema"]), sort_keys=True)}


def serve(registry: Registry, lock: threading.Lock, user: str | None) -> ThreadingHTTPServer:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "{}")
            try:
                with lock:
                    registry.requests.append(self.path)
                    if registry.failure == 0:
                        return
                    if registry.failure:
                        raise Refusal(0, "The stand-in was told to fail", registry.failure)
                    if user and self.headers["Authorization"] != "Basic " + base64.b64encode(user.encode()).decode():
                        raise Refusal(401, "Unauthorized")
                    path = [unquote(part) for part in urlsplit(self.path).path.split("/")[1:]]
                    status, answer = 200, registry.answer(self.command, path, body)
            except Refusal as refusal:
                status, answer = refusal.status, refusal.body
            content = json.dumps(answer).encode()
            self.send_response(status)
            self.send_header("Content-Type", "application/vnd.schemaregistry.v1+json")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        do_POST = do_GET

        def log_message(self, format: str, *args: Any) -> None:
            pass

    return ThreadingHTTPServer(("127.0.0.1", 0), Handler)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--user")
    parser.add_argument("--tls")
    options, registry, lock = parser.parse_args(), Registry(), threading.Lock()
    server = serve(registry, lock, options.user)
    if options.tls:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(options.tls)
        server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(f"{'https' if options.tls else 'http'}://127.0.0.1:{server.server_port}", flush=True)
    for line in sys.stdin:
        with lock:
            print(registry.obey(line.split()), flush=True)


if __name__ == "__main__":
    main()
