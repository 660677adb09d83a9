"""Outside judges of recordings: Python's mcap, h5py, and the measurement API of the eCAL wheel.

Usage: recordings.py COMMAND PATH [ARGUMENT]. A reader prints a line for each thing that it finds.
"""

import hashlib
import struct
import sys
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import zstandard
from ecal.measurement.hdf5 import Meas
from mcap.reader import McapReader, NonSeekingReader, SeekingReader
from mcap.writer import CompressionType, IndexType, Writer
from mcap_protobuf.decoder import DecoderFactory

START_MICROS = 1_700_000_000_000_000
COUNT = 3000


def payload(number: int) -> bytes:
    """Compressible, empty for 0, and together far more than one block of LZ4."""
    return f"<{number}>".encode() * (number % 50)


def digest(data: bytes) -> str:
    return f"{len(data)}:{hashlib.sha256(data).hexdigest()[:16]}"


def describe_mcap(open_reader: Callable[[], McapReader]) -> list[str]:
    lines = []
    for schema, channel, message in open_reader().iter_messages():
        described = schema and f"{schema.name}/{schema.encoding}/{digest(schema.data)}"
        decode = DecoderFactory().decoder_for(channel.message_encoding, schema)
        value = " ".join(str(decode(message.data)).split()) if decode else digest(message.data)
        lines.append(
            f"{channel.topic}|{channel.message_encoding}|{described}|{channel.metadata}"
            f"|{message.log_time}|{message.publish_time}|{message.sequence}|{value}"
        )
    lines += [str(attachment) for attachment in open_reader().iter_attachments()]
    lines += [str(metadata) for metadata in open_reader().iter_metadata() if metadata.name != "ecal.recording"]
    return [*lines, f"profile {open_reader().get_header().profile}"]


def read_mcap(path: str) -> None:
    """Reads from the front and by the indexes, with checksums, and fails unless both find the same."""
    with Path(path).open("rb") as file:

        def rewound(kind: type[McapReader]) -> McapReader:
            file.seek(0)
            return kind(file, validate_crcs=True)

        lines = describe_mcap(lambda: rewound(NonSeekingReader))
        if lines != describe_mcap(lambda: rewound(SeekingReader)):
            sys.exit("The indexes lead to other records than the data has")
        summary = rewound(SeekingReader).get_summary()
    if summary:
        lines.append(f"summary {summary.statistics.message_count} {sorted(s.name for s in summary.schemas.values())}")
        lines.append(f"channels {sorted(channel.topic for channel in summary.channels.values())}")
    print("\n".join(lines))


def write_mcap(path: str, style: str) -> None:
    options = {
        "zstd": {},
        "lz4": {"compression": CompressionType.LZ4},
        "plain": {"compression": CompressionType.NONE, "chunk_size": 5000},
        "unindexed": {"index_types": IndexType.NONE, "chunk_size": 5000},
        "unchunked": {"use_chunking": False},
    }[style]
    with Path(path).open("wb") as file:
        writer = Writer(file, enable_data_crcs=True, **options)
        writer.start("ros2", "judge")
        schema = writer.register_schema("demo/Scan", "ros2msg", b"float32[] ranges")
        writer.register_schema("demo/Unused", "ros2msg", b"")
        channels = [writer.register_channel("/scan", "cdr", schema, {"qos": "best"}) for _ in range(2)]
        writer.register_channel("/silent", "json", 0)
        # Even numbers first, so that the chunks overlap in time.
        for number in [*range(0, COUNT, 2), *range(1, COUNT, 2)]:
            writer.add_message(channels[number % 2], START_MICROS * 1000 + number, payload(number), 7, number)
        writer.add_attachment(1, 2, "map.pgm", "image/x-portable-graymap", b"P5")
        writer.add_metadata("vehicle", {"name": "rover"})
        writer.finish()


def read_measurement(path: str) -> None:
    measurement = Meas(path, 0)
    print("version", measurement.get_file_version())
    for topic in sorted(measurement.get_channel_names()):
        print(topic, measurement.get_channel_type(topic), digest(measurement.get_channel_description(topic)), sep="|")
        for row in measurement.get_entries_info(topic):
            data = digest(measurement.get_entry_data(row["id"]))
            print(topic, row["rcv_timestamp"], row["snd_timestamp"], data, sep="|")


def write_measurement(path: str) -> None:
    measurement = Meas(path, 1)
    measurement.set_file_base_name("native")
    measurement.set_channel_type("/scan", "cdr:demo/Scan")
    measurement.set_channel_description("/scan", b"float32[] ranges")
    for number in range(COUNT):
        measurement.add_entry_to_file(payload(number), 7, START_MICROS + number, "/scan", number)
    measurement.close()


def write_hdf5(path: str, style: str) -> None:
    """A measurement of one message: of a version, or with a feature that eCAL does not use."""
    version = int(style) if style.isdigit() else 5
    with h5py.File(path, "w", libver=style if style in {"latest", "v108"} else "earliest") as file:
        file.attrs["Version"] = f"{version}.0" if style == "strings" else np.bytes_(f"{version}.0")
        file.attrs["Channels"] = np.bytes_("a%2Fb")
        storage = {"gzip": {"compression": "gzip"}, "chunks": {"chunks": (1,)}}.get(style, {})
        file.create_dataset("8", data=np.frombuffer(b"hi", dtype="u1"), **storage)
        table = np.array([[10, 8, 3, 9, 4][: min(version, 5)]], dtype=">i8" if style == "endian" else "<i8")
        if version == 6:
            publisher = file.create_group("a%2Fb/F000000000000001")
            publisher["DataTable"] = table
            publisher["TypeName"] = np.bytes_("string")
            publisher["TypeEncoding"] = np.bytes_("utf-8")
            publisher["TypeDescriptor"] = h5py.Empty("u1")
        else:
            file["a%2Fb"] = table
            file["a%2Fb"].attrs["Channel Type"] = np.bytes_("utf-8:string")


def write_many(path: str) -> None:
    count = 4000
    with h5py.File(path, "w", libver=("v108", "v108")) as file:
        file.attrs["Version"] = np.bytes_("5.0")
        file.attrs["Channels"] = np.bytes_("t")
        for number in range(count):
            file[str(number)] = np.frombuffer(b"%d" % number, dtype="u1")
            # Links with long names fill the heap without taking long.
            file[f"{number:0200}"] = h5py.SoftLink("/0")
        file["t"] = np.array([[number, number, 0, 0, 0] for number in range(count)], dtype="<i8")
        file["t"].attrs["Channel Type"] = np.bytes_("raw:number")
        file["t"].attrs["Channel Description"] = np.bytes_("d" * 100_000)


def write_bag(path: str) -> None:
    """As a streaming compressor and ROS 2 do it: a window of 128 MiB, and a silent topic in the summary alone."""

    def stream(data: bytes) -> bytes:
        parameters = zstandard.ZstdCompressionParameters(window_log=27)
        packer = zstandard.ZstdCompressor(compression_params=parameters).compressobj()
        return packer.compress(data) + packer.flush()

    zstandard.compress = stream
    with Path(path).open("wb") as file:
        writer = Writer(file, use_summary_offsets=False)
        writer.start("ros2", "judge")
        channel = writer.register_channel("/busy", "json", 0)
        for number in range(3):
            writer.add_message(channel, number, b"{}", number)
        writer.finish()
    data = Path(path).read_bytes()
    body = struct.pack("<HHI7sI4sI", 9, 0, 7, b"/silent", 4, b"json", 0)
    start = int.from_bytes(data[-28:-20], "little")
    silent = struct.pack("<BQ", 4, len(body)) + body
    Path(path).write_bytes(data[:start] + silent + data[start:-12] + bytes(4) + data[-8:])


def write_schemas(path: str) -> None:
    """Schemas whose text does not tell their encoding, and two versions of one. The topic lamp is latched."""
    with Path(path).open("wb") as file:
        writer = Writer(file)
        writer.start("ros2", "judge")
        for topic, encoding, schema, labels in (
            ("lamp", "cdr", ("Lamp", "omgidl", b"/* A lamp. */ struct Lamp { boolean on; };"), {"ecal.history": "1"}),
            ("tick", "cdr", ("std_msgs/msg/Empty", "ros2msg", b""), {}),
            ("old", "ros1", ("std_msgs/Empty", "ros1msg", b""), {}),
            ("old", "ros1", ("std_msgs/Empty", "ros1msg", b"bool more"), {}),
        ):
            channel = writer.register_channel(topic, encoding, writer.register_schema(*schema), labels)
            for number in range(2):
                writer.add_message(channel, number, bytes([number]), number)
        writer.finish()


def write_variants(folder: str, styles: str) -> None:
    for style in styles.split(","):
        if style == "many":
            write_many(f"{folder}/many.hdf5")
        else:
            write_hdf5(f"{folder}/{style}.hdf5", style)


COMMANDS: dict[str, Callable[..., None]] = {
    "read-mcap": read_mcap,
    "write-mcap": write_mcap,
    "read-measurement": read_measurement,
    "write-measurement": write_measurement,
    "write-bag": write_bag,
    "write-schemas": write_schemas,
    "write-variants": write_variants,
}

if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    COMMANDS[sys.argv[1]](*sys.argv[2:])
