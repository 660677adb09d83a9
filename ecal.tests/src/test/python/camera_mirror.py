"""A native node with the generated module of the struct Camera: camera_mirror.py TOPIC.

It prints the size of one frame on TOPIC, sends the frame's negative on TOPIC_back, and ends with its input.
"""

import queue
import sys
import time

import Camera
import ecal.nanobind_core as ecal


def mirror(payload: bytes) -> bytes:
    frame = Camera.view(payload)
    shared = not frame["data"].flags.owndata and not frame["data"].flags.writeable
    print(f"size={len(payload)} frame={frame['header']['frame']} shared={shared}", flush=True)
    finds = [*frame["finds"], {"label": "pythön", "score": frame["points"]["x"].sum()}]
    return Camera.encode({**frame, "data": ~frame["data"], "finds": finds})


def main(topic: str) -> None:
    ecal.initialize("camera mirror")
    announced = ecal.DataTypeInformation()
    announced.name, announced.encoding, announced.descriptor = Camera.NAME, Camera.ENCODING, Camera.DESCRIPTOR
    payloads: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    publisher = ecal.Publisher(topic + "_back", announced)
    subscriber = ecal.Subscriber(topic, announced)
    subscriber.set_receive_callback(lambda _publisher, _type, data: payloads.put(data.buffer))
    while publisher.get_subscriber_count() == 0:
        time.sleep(0.01)
    print("ready", flush=True)
    publisher.send(mirror(payloads.get()))
    sys.stdin.read()
    subscriber.remove_receive_callback()
    del publisher, subscriber
    ecal.finalize()


if __name__ == "__main__":
    main(sys.argv[1])
