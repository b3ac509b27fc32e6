"""As much of the Language Server Protocol as it takes to edit one file."""

import itertools
import json
import subprocess

CURSOR = "$"
CONTENT_MODIFIED, SERVER_CANCELLED = -32801, -32802


class Editor:
    def __init__(self, package):
        self.server = subprocess.Popen(["rust-analyzer"], cwd=package, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.numbers = itertools.count(1)
        self.file = {"uri": (package / "src/lib.rs").as_uri()}
        capabilities = {
            "experimental": {"serverStatusNotification": True},
            "textDocument": {"hover": {"contentFormat": ["markdown"]}, "diagnostic": {}},
        }
        options = {"checkOnSave": False, "cachePriming": {"enable": False}}
        self.ask("initialize", rootUri=package.as_uri(), capabilities=capabilities, initializationOptions=options)
        self.send(method="initialized", params={})
        self.wait_for(lambda it: it.get("method") == "experimental/serverStatus" and it["params"]["quiescent"])
        opened = {**self.file, "languageId": "rust", "version": 0, "text": ""}
        self.send(method="textDocument/didOpen", params={"textDocument": opened})

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def wait_for(self, is_wanted):
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            message = json.loads(self.server.stdout.read(int(header.split(b":")[1])))
            if is_wanted(message):
                return message
        raise EOFError("rust-analyzer has stopped")

    def ask(self, method, **params):
        number = next(self.numbers)
        self.send(id=number, method=method, params=params)
        answer = self.wait_for(lambda it: it.get("id") == number and "method" not in it)
        if answer.get("error", {}).get("code") in (CONTENT_MODIFIED, SERVER_CANCELLED):
            return self.ask(method, **params)
        assert "error" not in answer, answer
        return answer["result"]

    def ask_about(self, method, source):
        """Makes `source` the text of the file, and asks about the place of its cursor."""
        version = {**self.file, "version": next(self.numbers)}
        changes = [{"text": source.replace(CURSOR, "")}]
        self.send(method="textDocument/didChange", params={"textDocument": version, "contentChanges": changes})
        lines = source.partition(CURSOR)[0].split("\n")
        position = {"line": len(lines) - 1, "character": len(lines[-1])}
        return self.ask(f"textDocument/{method}", textDocument=self.file, position=position)

    def completions(self, source):
        answer = self.ask_about("completion", source) or {"items": []}
        return {item.get("filterText", item["label"]) for item in answer["items"]}

    def hover(self, source):
        answer = self.ask_about("hover", source)
        return answer["contents"]["value"] if answer else ""

    def diagnostics(self, source):
        return self.ask_about("diagnostic", source)["items"]

    def close(self):
        self.send(id=0, method="shutdown")
        self.send(method="exit")
        self.server.communicate()
