package ecal.tools.payload;

import ecal.api.core.DataType;
import ecal.api.struct.Structs;

/** The families of types that the tools understand. */
enum Format {
    TEXT,
    PROTOBUF,
    STRUCT,
    HEX;

    static Format of(DataType type) {
        return switch (type.encoding()) {
            case "proto" -> PROTOBUF;
            case Structs.ENCODING -> STRUCT;
            case "utf-8" -> TEXT;
            // Older releases of eCAL announce text as base:std::string.
            default -> type.name().equals("std::string") ? TEXT : HEX;
        };
    }
}
