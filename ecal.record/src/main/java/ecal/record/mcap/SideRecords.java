package ecal.record.mcap;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Contents;
import ecal.record.model.Extras;
import ecal.record.model.Interner;
import ecal.record.model.Timeline;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** Reads the records of one file that hold no messages: its header, attachments and metadata. */
record SideRecords(Inputs.Input file, Interner interner, Contents contents) {
    /** Takes the record at an offset, if it is one of those. */
    void take(long offset) {
        Fields prefix = file.fields("a record", offset, Mcap.PREFIX);
        int opcode = prefix.u8();
        long length = prefix.u64();
        long body = offset + Mcap.PREFIX;
        if (opcode == Mcap.HEADER) {
            contents.profile = file.fields("the header", body, length).text();
        } else if (opcode == Mcap.ATTACHMENT) {
            attachment(body, length);
        } else if (opcode == Mcap.METADATA) {
            Fields fields = file.fields("a metadata record", body, length);
            metadata(fields.text(), Mcap.map(fields));
        }
    }

    private void attachment(long body, long length) {
        Fields fields = file.fields("an attachment", body, Math.min(length, 1 << 16));
        long logTime = fields.u64();
        long createTime = fields.u64();
        String name = fields.text();
        String mediaType = fields.text();
        long size = fields.u64();
        long data = body + fields.position();
        Unreadable.require(
                size >= 0 && size <= length - fields.position() - Integer.BYTES,
                "an attachment is larger than its record");
        interner.charge(2L * fields.position());
        contents.attachments.add(new Extras.Attached(name, mediaType, logTime, createTime, size, () -> {
            try {
                byte[] content = file.bytes("it", data, size);
                CRC32 actual = new CRC32();
                actual.update(file.bytes("it", body, data - body));
                actual.update(content);
                long crc = file.fields("it", data + size, Integer.BYTES).u32();
                Unreadable.require(crc == 0 || crc == actual.getValue(), "its checksum is wrong");
                return content;
            } catch (Unreadable e) {
                throw new Unreadable("the attachment '" + name + "': " + e.getMessage()).in(file.path());
            }
        }));
    }

    private void metadata(String name, Map<String, String> values) {
        switch (name) {
            case Mcap.CONVENTIONS -> conventions(values);
            case Mcap.LOSSES ->
                values.forEach((topic, count) -> {
                    Unreadable.require(count.matches("\\d{1,18}"), "a count of lost messages is not a number");
                    if (!contents.losses.containsKey(topic)) {
                        interner.charge(2L * topic.length());
                    }
                    contents.losses.merge(topic, Long.parseLong(count), Contents::sum);
                });
            default -> {
                interner.charge(2L * name.length());
                interner.charge(values);
                contents.notes.add(new Extras.Note(name, values));
            }
        }
    }

    private void conventions(Map<String, String> values) {
        Unreadable.require(
                Mcap.VERSION.equals(values.get(Mcap.VERSION_KEY)),
                "it follows later recording conventions than version " + Mcap.VERSION + "; upgrade this library");
        interner.charge(values);
        if (values.getOrDefault(Mcap.PART, "").matches("\\d{1,9}")) {
            contents.series = values.getOrDefault(Mcap.SERIES, "");
            contents.part = Integer.parseInt(values.getOrDefault(Mcap.PART, "0"));
            contents.number = values.containsKey(Mcap.NUMBER) ? (int) Mcap.number(values, Mcap.NUMBER) : contents.part;
        }
        contents.continued |= values.containsKey(Mcap.CONTINUED);
        Stream.of(Mcap.FAILURE, Mcap.LACK)
                .filter(values::containsKey)
                .map(values::get)
                .forEach(contents.lacks::add);
        if (values.containsKey(Mcap.STEP)) {
            Timeline.Step step = new Timeline.Step(
                    Mcap.number(values, Mcap.STEP_TIME),
                    Mcap.number(values, Mcap.STEP),
                    Mcap.number(values, Mcap.STEP_LEAP));
            Unreadable.require(step.leap() >= 0 && step.leap() <= step.time(), "a step of the clock is impossible");
            contents.steps.add(step);
        }
    }
}
