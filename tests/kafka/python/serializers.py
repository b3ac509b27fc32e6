"""Usage: serializers.py REGISTRY_URL TOPIC

Runs the serializers of confluent-kafka. Each line of input is a JSON request, and gets one line of JSON back.

A request has a `format`, and either a `value` to encode or `bytes` to decode. Avro and JSON take a `schema`,
and Protobuf the name of a `message` in shop.proto. `is_key`, `strategy` and `references` are optional.
"""

import json
import sys
from pathlib import Path
from typing import Any

from confluent_kafka import schema_registry
from confluent_kafka.schema_registry import Schema, SchemaReference, SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.schema_registry.json_schema import JSONDeserializer, JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufDeserializer, ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf import descriptor_pb2, json_format, message_factory

DESCRIPTORS = descriptor_pb2.FileDescriptorSet.FromString((Path(__file__).parent / "../proto/shop.binpb").read_bytes())
POOL = message_factory.descriptor_pool.DescriptorPool()
for file in DESCRIPTORS.file:
    POOL.Add(file)


def answer(client: SchemaRegistryClient, request: dict[str, Any]) -> Any:
    context = SerializationContext(sys.argv[2], MessageField.KEY if request.get("is_key") else MessageField.VALUE)
    strategy = getattr(schema_registry, request.get("strategy", "topic") + "_subject_name_strategy")
    settings = {"subject.name.strategy": strategy}
    references = [refer(client, name, schema) for name, schema in request.get("references", {}).items()]
    text = json.dumps(request["schema"]) if "schema" in request else None
    match request["format"], "value" in request:
        case "avro", True:
            serialize = AvroSerializer(client, Schema(text, "AVRO", references), conf=settings)
            return list(serialize(request["value"], context))
        case "avro", False:
            return AvroDeserializer(client, text, conf=settings)(bytes(request["bytes"]), context)
        case "json", True:
            return list(JSONSerializer(text, client, conf=settings)(request["value"], context))
        case "json", False:
            # Without a schema of its own, it validates against the writer's.
            return JSONDeserializer(None, schema_registry_client=client, conf=settings)(bytes(request["bytes"]), context)
    message = message_factory.GetMessageClass(POOL.FindMessageTypeByName(request["message"]))
    if "value" in request:
        return list(ProtobufSerializer(message, client, settings)(json_format.ParseDict(request["value"], message()), context))
    return json_format.MessageToDict(ProtobufDeserializer(message, settings, client)(bytes(request["bytes"]), context))


def refer(client: SchemaRegistryClient, name: str, schema: Any) -> SchemaReference:
    client.register_schema(name, Schema(json.dumps(schema), "AVRO"))
    return SchemaReference(name, name, client.get_latest_version(name).version)


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(SchemaRegistryClient({"url": sys.argv[1]}), json.loads(line))), flush=True)
