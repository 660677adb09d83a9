"""The schema of src/main/proto, built without protoc."""

from google.protobuf import (
    descriptor_pb2,
    descriptor_pool,
    message_factory,
    text_format,
)

_FILES = """
file {
  name: "animal.proto" package: "pb.Animal" syntax: "proto3"
  message_type {
    name: "Dog"
    field { name: "name" number: 1 type: TYPE_STRING }
    field { name: "colour" number: 2 type: TYPE_STRING }
  }
}
file {
  name: "house.proto" package: "pb.Environment" syntax: "proto3"
  message_type { name: "House" field { name: "rooms" number: 1 type: TYPE_INT32 } }
}
file {
  name: "person.proto" package: "pb.People" syntax: "proto3"
  dependency: "animal.proto" dependency: "house.proto"
  message_type {
    name: "Person"
    enum_type {
      name: "SType" value { name: "MALE" number: 0 } value { name: "FEMALE" number: 1 }
    }
    field { name: "id" number: 1 type: TYPE_INT32 }
    field { name: "name" number: 2 type: TYPE_STRING }
    field { name: "stype" number: 3 type: TYPE_ENUM type_name: ".pb.People.Person.SType" }
    field { name: "email" number: 4 type: TYPE_STRING }
    field { name: "dog" number: 5 type: TYPE_MESSAGE type_name: ".pb.Animal.Dog" }
    field { name: "house" number: 6 type: TYPE_MESSAGE type_name: ".pb.Environment.House" }
  }
}
"""


def _build() -> type:
    pool = descriptor_pool.DescriptorPool()
    for file in text_format.Parse(_FILES, descriptor_pb2.FileDescriptorSet()).file:
        for field in file.message_type[0].field:
            field.label = field.LABEL_OPTIONAL
        pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("pb.People.Person"))


Person = _build()
