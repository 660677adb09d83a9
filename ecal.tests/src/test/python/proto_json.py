"""proto_json.py DESCRIPTORS TYPE CASES: for each line of JSON, the message that json_format makes, or "refused"."""

import sys
from pathlib import Path

from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory


def main(descriptors: str, type_name: str, cases: str) -> None:
    pool = descriptor_pool.DescriptorPool()
    for file in descriptor_pb2.FileDescriptorSet.FromString(Path(descriptors).read_bytes()).file:
        pool.Add(file)
    kind = message_factory.GetMessageClass(pool.FindMessageTypeByName(type_name))
    for line in Path(cases).read_text(encoding="utf-8").splitlines():
        try:
            print(json_format.Parse(line, kind(), descriptor_pool=pool).SerializeToString().hex())
        except json_format.ParseError:
            print("refused")


if __name__ == "__main__":
    main(*sys.argv[1:])
