"""What eCAL's monitoring shows."""

import ecal.nanobind_core as ecal

from .protocol import Command, Request, Row, Rows


def _process(process: ecal.monitoring.Process) -> Row:
    return {
        "kind": "process",
        "pid": process.process_id,
        "host": process.host_name,
        "unit_name": process.unit_name,
        "severity": process.state_severity,
        "level": process.state_severity_level,
        "info": process.state_info,
        "version": process.ecal_runtime_version,
        "config_file": process.config_file_path,
    }


def _topic(kind: str, topic: ecal.monitoring.Topic) -> Row:
    active = (layer.type.name for layer in topic.transport_layer if layer.active)
    return {
        "kind": kind,
        "pid": topic.process_id,
        "unit_name": topic.unit_name,
        "name": topic.topic_name,
        "type_name": topic.datatype_information.name,
        "encoding": topic.datatype_information.encoding,
        "descriptor": topic.datatype_information.descriptor,
        "active_layers": ",".join(name.removesuffix("_MC") for name in active),
        "size": topic.topic_size,
        "clock": topic.data_clock,
        "millihertz": topic.data_frequency,
        "drops": topic.message_drops,
        "local": topic.connections_local,
        "external": topic.connections_external,
    }


def _snapshot(_request: Request) -> Rows:
    snapshot = ecal.monitoring.get_monitoring()
    return [
        *(_process(process) for process in snapshot.processes),
        *(_topic("publisher", topic) for topic in snapshot.publishers),
        *(_topic("subscriber", topic) for topic in snapshot.subscribers),
    ]


def _serialized(_request: Request) -> Rows:
    return [{"content": ecal.monitoring.get_serialized_monitoring()}]


COMMANDS: dict[str, Command] = {"monitoring": _snapshot, "serialized_monitoring": _serialized}
