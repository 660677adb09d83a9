package ecal.api.protobuf;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** Reads and writes one message type in place. */
final class MessageCodec<M extends Message> implements Codec<M> {
    private final DataType type;
    private final Parser<M> parser;

    @SuppressWarnings("unchecked") // A message's parser yields the message's own class.
    MessageCodec(M prototype) {
        type = DescriptorSets.typeOf(prototype.getDescriptorForType());
        parser = (Parser<M>) prototype.getParserForType();
    }

    @Override
    public DataType type() {
        return type;
    }

    @Override
    public PayloadWriter encode(M value) {
        return new MessageWriter(value);
    }

    @Override
    public M decode(MemorySegment payload) {
        try {
            return parser.parseFrom(payload.asByteBuffer());
        } catch (InvalidProtocolBufferException e) {
            throw new EcalException("the payload is not a valid " + type.name() + ": " + e.getMessage(), e);
        }
    }

    private record MessageWriter(Message message) implements PayloadWriter {
        @Override
        public long size() {
            return message.getSerializedSize();
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            CodedOutputStream out = CodedOutputStream.newInstance(buffer.asByteBuffer());
            try {
                message.writeTo(out);
                out.flush();
            } catch (IOException e) {
                throw new EcalException(
                        "Cannot serialise a " + message.getDescriptorForType().getFullName(), e);
            }
            return true;
        }
    }
}
