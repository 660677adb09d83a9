package ecal.tools.payload;

import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.protobuf.Protobuf;
import ecal.api.struct.Structs;
import java.nio.charset.StandardCharsets;

/** The families of types that the tools understand. */
public enum Format {
    TEXT,
    PROTOBUF,
    STRUCT,
    HEX;

    public static Format of(DataType type) {
        return switch (type.encoding()) {
            case "proto" -> PROTOBUF;
            case Structs.ENCODING -> STRUCT;
            case "utf-8" -> TEXT;
            case "" -> guess(type);
            // Older releases of eCAL announce text as base:std::string.
            default -> type.name().equals("std::string") ? TEXT : HEX;
        };
    }

    /** A cut recording and the methods of eCAL 5 have lost their encoding. */
    private static Format guess(DataType type) {
        if (type.descriptorSize() == 0) {
            return type.name().equals("string") || type.name().equals("std::string") ? TEXT : HEX;
        }
        if (new String(type.descriptor(), StandardCharsets.ISO_8859_1).startsWith(Structs.ENCODING + " ")) {
            return STRUCT;
        }
        try {
            var _ = Protobuf.descriptor(type);
            return PROTOBUF;
        } catch (TypeMismatchException _) {
            return HEX;
        }
    }
}
