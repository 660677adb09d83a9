package ecal.examples.table;

import ecal.api.struct.EcalStruct;
import ecal.api.struct.Length;
import ecal.api.struct.Unsigned;

/** 28 bytes in all: the fields, and one byte of padding at the end. */
@EcalStruct
@SuppressWarnings("ArrayRecordComponent") // A struct holds its arrays by value.
public record Table(
        @Unsigned int version,
        @Unsigned short rows,
        @Unsigned short cols,
        @Unsigned int clock,
        @Unsigned @Length(15) byte[] bytes) {}
