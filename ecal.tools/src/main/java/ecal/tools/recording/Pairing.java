package ecal.tools.recording;

import static ecal.tools.recording.TopicDiff.A;
import static ecal.tools.recording.TopicDiff.B;

import ecal.api.codec.Codec;
import ecal.api.core.EcalException;
import ecal.record.Channel;
import ecal.record.Message;
import ecal.record.Recording;
import ecal.record.Selection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Reads two recordings side by side, and gives each message to its topic. Where their topics interleave so differently
 * that too many messages wait for their partners, it leaves some topics to another pass.
 */
final class Pairing {
    private static final long MAX_WAITING_BYTES =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);

    private final Map<String, TopicDiff> topics = new HashMap<>();
    private final long[] waitingBytes = new long[2];

    private Pairing() {}

    static SortedMap<String, TopicDiff> compare(
            List<Recording> sides, Set<String> names, Supplier<TopicDiff> fresh, Consumer<EcalException> onDamage) {
        SortedMap<String, TopicDiff> done = new TreeMap<>();
        for (Set<String> open = new HashSet<>(names); !open.isEmpty(); open.removeAll(done.keySet())) {
            Pairing pass = new Pairing();
            open.forEach(name -> pass.topics.put(name, fresh.get()));
            pass.read(List.of(pass.start(sides, A, onDamage), pass.start(sides, B, onDamage)));
            done.putAll(pass.topics);
        }
        return done;
    }

    private Iterator<? extends Message<?>> start(List<Recording> sides, int side, Consumer<EcalException> onDamage) {
        Map<String, TopicDiff> absent = new HashMap<>(topics);
        sides.get(side).channels().stream().map(Channel::topic).forEach(absent::remove);
        absent.values().forEach(topic -> topic.end(side));
        return sides.get(side)
                .messages(Selection.topics(topics.keySet().toArray(String[]::new)), Codec.segment(), onDamage)
                .iterator();
    }

    private void read(List<Iterator<? extends Message<?>>> streams) {
        int side = A;
        for (; streams.get(side).hasNext(); side = waitingBytes[A] <= waitingBytes[B] ? A : B) {
            take(side, streams.get(side).next());
        }
        for (TopicDiff topic : topics.values()) {
            topic.end(side);
        }
        int other = 1 - side;
        streams.get(other).forEachRemaining(message -> take(other, message));
    }

    private void take(int side, Message<?> message) {
        TopicDiff topic = topics.get(message.channel().topic());
        if (topic == null) {
            return;
        }
        account(topic, -1);
        topic.add(side, message);
        account(topic, 1);
        // One topic alone needs no room, since the side that is behind is read next.
        while (waitingBytes[A] + waitingBytes[B] > MAX_WAITING_BYTES && topics.size() > 1) {
            TopicDiff largest = Collections.max(
                    topics.values(), Comparator.comparingLong(one -> one.waitingBytes(A) + one.waitingBytes(B)));
            topics.values().remove(largest);
            account(largest, -1);
        }
    }

    private void account(TopicDiff topic, int sign) {
        waitingBytes[A] += sign * topic.waitingBytes(A);
        waitingBytes[B] += sign * topic.waitingBytes(B);
    }
}
